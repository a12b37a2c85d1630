blueprint:
  name: "Signboard: queue call"
  description: >-
    Shows and says the next ticket, and where to go.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    ticket:
      name: Ticket
      description: Each new value is called. Zero, and a counter that is reset, call nobody.
      selector:
        entity:
          filter: {domain: [counter, sensor, input_text, input_number]}
    counter:
      name: Where to go
      default: Desk 1  # translated: default_desk
      selector:
        text: {}
    signs:
      name: Signs
      selector:
        device:
          filter: {integration: signboard}
          entity: {domain: text}
          multiple: true
    speak:
      name: Say it
      description: Needs a synthesizer, clips for all the words, or a speaker in the sign's options.
      default: false
      selector:
        boolean: {}
    duration:
      name: Duration
      default: 30
      selector:
        number: {min: 1, max: 3600, unit_of_measurement: s, mode: box}

mode: queued
triggers:
  - id: changed
    trigger: state
    entity_id: !input ticket
    not_from: [unavailable]
    not_to: [unknown, unavailable]
  - {id: start, trigger: homeassistant, event: start}
  - {id: saved, trigger: event, event_type: automation_reloaded}
variables:
  ticket: !input ticket
  counter: !input counter
  speak: !input speak
  cause: "{{ trigger.id | default('run') }}"
  # A list, so that a ticket such as 1.10 stays text. It is empty if there is nobody to call.
  called: >-
    {% set number = (trigger.to_state.state if cause == 'changed' and trigger.to_state
         else states(ticket)) | trim | regex_replace('[.]0$', '') %}
    {% set was_reset = cause == 'changed' and trigger.from_state
         and number | float(1) == state_attr(ticket, 'initial')
         and number | float(1) < trigger.from_state.state | float(0) %}
    {{ [] if was_reset or number | float(1) <= 0
         or number | lower in ['', 'none', 'unknown', 'unavailable'] else [number] }}
conditions:
  - alias: It is this automation that was saved, and no other
    condition: template
    value_template: >-
      {{ trigger.id != 'saved' or not this.attributes.last_triggered
         or as_timestamp(this.attributes.last_triggered) < as_timestamp(this.last_changed) }}
actions:
  - if:
      - condition: template
        value_template: "{{ called != [] }}"
    then:
      - action: signboard.show_message
        data:
          device_id: !input signs
          lines: "{{ called + [counter] }}"
          # After a save or a restart the ticket has been called before, so it is only shown.
          speech: "{{ called[0] ~ ', ' ~ counter if speak and cause in ['changed', 'run'] else '' }}"
          color: yellow
          align: center
          duration: !input duration
          message_id: queue_call
    else:
      - action: signboard.dismiss_message
        data:
          device_id: !input signs
          message_id: queue_call
