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
conditions:
  - condition: template
    value_template: "{{ has_value(alarm) }}"
actions:
  - if:
      - condition: template
        value_template: "{{ states(alarm) in ['on', 'triggered'] }}"
    then:
      - action: signboard.show_message
        target: {entity_id: all}
        data:
          lines: !input text
          color: red
          align: center
          full_screen: true
          priority: critical
          duration: 0
          message_id: alarm
    else:
      - action: signboard.dismiss_message
        target: {entity_id: all}
        data:
          message_id: alarm
