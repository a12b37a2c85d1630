blueprint:
  name: "Signboard: pay by QR code"
  description: >-
    Shows a payment link as a QR code, with the amount, and takes it down when the link is
    emptied or the time is up.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    link:
      name: Payment link
      selector:
        entity:
          filter: {domain: [sensor, input_text, text]}
    amount:
      name: Amount
      default: ""
      selector:
        entity:
          filter: {domain: [sensor, input_number, input_text, number]}
    signs:
      name: Signs
      selector:
        device:
          filter: {integration: signboard}
          entity: {domain: text}
          multiple: true
    duration:
      name: Duration
      default: 120
      selector:
        number: {min: 1, max: 3600, unit_of_measurement: s, mode: box}

mode: queued
triggers:
  - trigger: state
    entity_id: !input link
    to: ~
variables:
  amount: !input amount
actions:
  # First, so that the last customer's code never stays up when the new one is refused.
  - action: signboard.dismiss_message
    data:
      device_id: !input signs
      message_id: payment
  - condition: template
    value_template: >-
      {{ trigger.to_state is not none
         and trigger.to_state.state not in ['', 'unknown', 'unavailable']
         and (trigger.from_state is none or trigger.from_state.state != 'unavailable') }}
  - action: signboard.show_message
    data:
      device_id: !input signs
      qr_code: "{{ trigger.to_state.state }}"
      lines: "{{ [states(amount, with_unit=True)] if amount else [] }}"
      full_screen: true
      priority: high
      duration: !input duration
      message_id: payment
