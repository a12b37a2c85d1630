blueprint:
  name: "Signboard: alarm takeover"
  description: >-
    While an alarm is on, every sign shows it and nothing else, even a sign that is switched off.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    alarm:
      name: Alarm
      selector:
        entity:
          filter: {domain: [alarm_control_panel, binary_sensor, input_boolean]}
    text:
      name: Text
      default: "ALARM\nLEAVE NOW"
      selector:
        text: {multiline: true}

mode: queued
triggers:
  # An alarm that becomes unavailable has not ended.
  - trigger: state
    entity_id: !input alarm
    not_to: [unknown, unavailable]
  - trigger: homeassistant
    event: start
variables:
  alarm: !input alarm
  # Each sign has one sensor with this attribute.
  signs: >-
    {{ integration_entities('signboard') | expand | selectattr('attributes.waiting', 'defined')
       | map(attribute='entity_id') | map('device_id') | list }}
conditions:
  - condition: template
    value_template: "{{ has_value(alarm) and signs | count > 0 }}"
actions:
  - if:
      - condition: template
        value_template: "{{ states(alarm) in ['on', 'triggered'] }}"
    then:
      - action: signboard.show_message
        data:
          device_id: "{{ signs }}"
          lines: !input text
          color: red
          align: center
          full_screen: true
          priority: critical
          duration: 0
          message_id: alarm
    else:
      - action: signboard.dismiss_message
        data:
          device_id: "{{ signs }}"
          message_id: alarm
