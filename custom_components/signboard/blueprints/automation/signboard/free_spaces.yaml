blueprint:
  name: "Signboard: free spaces with a traffic light"
  description: >-
    Shows the free spaces in green, or FULL in red, and sets a traffic light to match.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    spaces:
      name: Free spaces
      selector:
        entity:
          filter: {domain: [sensor, counter, input_number, number]}
    signs:
      name: Signs
      selector:
        device:
          filter: {integration: signboard}
          entity: {domain: text}
          multiple: true
    line:
      name: Line
      default: 1
      selector:
        number: {min: 1, max: 16, mode: box}
    free_text:
      name: Text after the number
      default: FREE  # translated: default_free
      selector:
        text: {}
    full_text:
      name: Text when full
      default: FULL  # translated: default_full
      selector:
        text: {}
    lights:
      name: Traffic lights
      description: >-
        Relays that are held closed (green) while there is space, also after a restart. Never
        choose a relay that moves a gate.
      default: []
      selector:
        entity:
          filter: {integration: signboard, domain: switch}
          multiple: true

mode: queued
triggers:
  - trigger: state
    entity_id: !input spaces
    to: ~
  - trigger: state
    entity_id: !input lights
    from: unavailable
  - {id: start, trigger: homeassistant, event: start}
  - {id: saved, trigger: event, event_type: automation_reloaded}
variables:
  spaces: !input spaces
  free_text: !input free_text
  full_text: !input full_text
conditions:
  - alias: It is this automation that was saved, and no other
    condition: template
    value_template: >-
      {{ trigger.id != 'saved' or not this.attributes.last_triggered
         or as_timestamp(this.attributes.last_triggered) < as_timestamp(this.last_changed) }}
actions:
  - variables:
      free: "{{ states(spaces) | int(none) }}"
      green: "{{ free is not none and free > 0 }}"
  - action: signboard.set_line
    continue_on_error: true
    data:
      device_id: !input signs
      line: !input line
      text: "{{ none if free is none else free ~ ' ' ~ free_text if green else full_text }}"
      color: "{{ 'green' if green else 'red' }}"
      align: center
  - action: "switch.turn_{{ 'on' if green else 'off' }}"
    target:
      entity_id: !input lights
