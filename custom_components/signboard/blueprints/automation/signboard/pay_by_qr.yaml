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
      description: >-
        A sensor or a Text helper that holds the link. If a link is too long for a sign, no code
        shows, and this automation's trace names the limit.
      selector:
        entity:
          filter: {domain: [sensor, input_text, text]}
    amount:
      name: Amount
      description: Set it before the link.
      default: ""
      selector:
        entity:
          filter: {domain: [sensor, input_number, input_text, number]}
    signs:
      name: Signs
      selector:
        device:
          filter: {integration: signboard}
          entity: {domain: notify, device_class: signboard__qr_code}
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
  - {id: start, trigger: homeassistant, event: start}
  - {id: saved, trigger: event, event_type: automation_reloaded}
variables:
  link: !input link
  amount: !input amount
  duration: !input duration
conditions:
  - alias: It is this automation that was saved, and no other
    condition: template
    value_template: >-
      {{ trigger.id != 'saved' or not this.attributes.last_triggered
         or as_timestamp(this.attributes.last_triggered) < as_timestamp(this.last_changed) }}
  - alias: A restart does not bring back a code whose time is up
    condition: template
    value_template: >-
      {{ trigger.id != 'start' or not this.attributes.last_triggered
         or as_timestamp(now()) - as_timestamp(this.attributes.last_triggered) < duration | float(0) }}
actions:
  # First, so that the last customer's code never stays up when the new one is refused.
  - action: signboard.dismiss_message
    data:
      device_id: !input signs
      message_id: payment
  - alias: There is a link, and it has not just come back from unavailable
    condition: template
    value_template: >-
      {{ states(link) | trim | lower not in ['', 'none', 'unknown', 'unavailable']
         and not (trigger.from_state | default(none) and trigger.from_state.state == 'unavailable') }}
  - action: signboard.show_message
    data:
      device_id: !input signs
      qr_code: "{{ states(link) }}"
      # 12.5 is shown as 12.50. A display precision counts only if it keeps the cents.
      lines: >-
        {% if amount and has_value(amount) %}
          {% set unit = state_attr(amount, 'unit_of_measurement') or '' %}
          {% set due = states(amount, rounded=True) %}
          {% set due = due if due is search('[.][0-9]{2}') else states(amount) %}
          {% if is_number(due) and due is search('[.][0-9]{9}|e') %}
            {% set due = '%.8f' | format(due | float) | regex_replace('0{1,6}$', '') %}
          {% endif %}
          {% if unit in ['JPY', '円', 'KRW', '₩', 'VND', '₫', 'CLP', 'ISK'] %}
            {% set due = due | regex_replace('[.]00?$', '') %}
          {% endif %}
          {{ [(due ~ ('0' if due is match('-?[0-9]+[.,][0-9]$') else '') ~ ' ' ~ unit) | trim] }}
        {% else %} [] {% endif %}
      full_screen: true
      priority: high
      duration: !input duration
      message_id: payment
