blueprint:
  name: "Signboard: night dimming"
  description: >-
    Dims signs at night, and switches off those that have no brightness. It writes no flash.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    brightness:
      name: Brightness of the signs to dim
      default: []
      selector:
        entity:
          filter: {integration: signboard, domain: number}
          multiple: true
    screens:
      name: Screens to switch off
      default: []
      selector:
        entity:
          filter: {integration: signboard, domain: switch, device_class: switch}
          multiple: true
    night_starts:
      name: Night starts
      default: "22:00:00"
      selector:
        time: {}
    night_ends:
      name: Night ends
      default: "07:00:00"
      selector:
        time: {}
    night_level:
      name: Brightness at night
      default: 20
      selector: &level
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    day_level:
      name: Brightness by day
      default: 100
      selector: *level

mode: queued
triggers:
  - trigger: time
    at: [!input night_starts, !input night_ends]
  - trigger: homeassistant
    event: start
variables:
  brightness: !input brightness
  screens: !input screens
  night_level: !input night_level
  day_level: !input day_level
  night: false
actions:
  - if:
      - condition: time
        after: !input night_starts
        before: !input night_ends
    then:
      - variables: {night: true}
  # The filters keep out a volume, which would write flash, and a relay, which would move a gate.
  - action: number.set_value
    continue_on_error: true
    target:
      entity_id: "{{ brightness | select('is_state_attr', 'unit_of_measurement', '%') | list }}"
    data:
      value: "{{ night_level if night else day_level }}"
  - action: "switch.turn_{{ 'off' if night else 'on' }}"
    target:
      entity_id: "{{ screens | select('is_state_attr', 'device_class', 'switch') | list }}"
