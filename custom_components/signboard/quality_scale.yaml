rules:
  # Bronze
  action-setup: done
  appropriate-polling: done
  brands:
    status: done
    comment: The icons ship in the integration's own brand folder.
  common-modules: done
  config-flow-test-coverage: done
  config-flow: done
  dependency-transparency:
    status: done
    comment: >-
      Every requirement is a published package under an open licence. The protocols are in this
      repository, in packages that import nothing from Home Assistant.
  docs-actions: done
  docs-conditions: done
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure:
    status: done
    comment: A video wall and a write-only board never answer, so only their port is tested.
  test-before-setup:
    status: exempt
    comment: >-
      Text has to be accepted while a board is off, and delivered when it returns, so set-up does
      not wait for one. It is retried when the listening port is taken or the bus has another speed.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable:
    status: done
    comment: What is held here and delivered later, such as text, stays available on purpose.
  integration-owner:
    status: todo
    comment: The repository has no public address, and so no account to name. See docs/development.md.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: >-
      No protocol has a login. An FK card with another password is merely silent, and the password
      is changed by reconfiguring.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery-update-info:
    status: done
    comment: A WLED matrix is followed to a new address. No address of a card that dials in is stored.
  discovery:
    status: done
    comment: Only a WLED matrix, and a card that dials in, announces itself.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: An entry is exactly one device.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: exempt
    comment: An entry is exactly one device, which goes with it.

  # Platinum
  async-dependency: done
  inject-websession:
    status: exempt
    comment: Pixels have to go to the IP address that answered, which the shared session does not tell.
  strict-typing: done
