blueprint:
  name: "Signboard: night dimming"
  description: >-
    Dims signs at night, or switches them off. If you choose none, every sign that has a brightness
    is dimmed, and if no sign has one, all signs are switched off. It writes no flash.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    brightness:
      name: Brightness of the signs to dim
      default: []
      selector:
        entity:
          filter: {integration: signboard, domain: number, unit_of_measurement: "%"}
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
  - {id: start, trigger: homeassistant, event: start}
  - {id: saved, trigger: event, event_type: automation_reloaded}
variables:
  brightness: !input brightness
  screens: !input screens
  night_level: !input night_level
  day_level: !input day_level
  night: false
conditions:
  - alias: It is this automation that was saved, and no other
    condition: template
    value_template: >-
      {{ trigger.id != 'saved' or not this.attributes.last_triggered
         or as_timestamp(this.attributes.last_triggered) < as_timestamp(this.last_changed) }}
actions:
  - if:
      - condition: time
        after: !input night_starts
        before: !input night_ends
    then:
      - variables: {night: true}
  # The filters keep out a volume, which would write flash, and a relay, which would move a gate.
  - variables:
      to_dim: >-
        {{ (brightness if brightness or screens else integration_entities('signboard'))
           | select('match', 'number[.]')
           | select('is_state_attr', 'unit_of_measurement', '%') | list }}
      # Only a sign has lines of text. A video wall is switched only if it is chosen.
      to_switch: >-
        {% set of_signs = integration_entities('signboard') | select('match', 'text[.]')
             | map('device_id') | unique | map('device_entities') | flatten %}
        {{ (screens if brightness or screens or to_dim else of_signs)
           | select('is_state_attr', 'device_class', 'switch') | list }}
  - action: number.set_value
    continue_on_error: true
    target:
      entity_id: "{{ to_dim }}"
    data:
      value: "{{ night_level if night else day_level }}"
  - action: "switch.turn_{{ 'off' if night else 'on' }}"
    target:
      entity_id: "{{ to_switch }}"
