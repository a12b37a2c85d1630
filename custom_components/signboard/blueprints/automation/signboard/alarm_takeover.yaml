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
      default: "ALARM\nLEAVE NOW"  # translated: default_alarm
      selector:
        text: {multiline: true}

mode: queued
triggers:
  - trigger: state
    entity_id: !input alarm
    not_to: [unknown, unavailable]
  - {id: start, trigger: homeassistant, event: start}
  - {id: saved, trigger: event, event_type: automation_reloaded}
variables:
  alarm: !input alarm
conditions:
  - alias: It is this automation that was saved, and no other
    condition: template
    value_template: >-
      {{ trigger.id != 'saved' or not this.attributes.last_triggered
         or as_timestamp(this.attributes.last_triggered) < as_timestamp(this.last_changed) }}
actions:
  - alias: An alarm that is unavailable has not ended
    condition: template
    value_template: "{{ has_value(alarm) }}"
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
