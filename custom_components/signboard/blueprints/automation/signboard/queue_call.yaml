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
      description: Each new value is called.
      selector:
        entity:
          filter: {domain: [counter, sensor, input_text, input_number]}
    counter:
      name: Where to go
      default: Desk 1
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
      description: Needs a synthesizer, or clips for all the words.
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
  - trigger: state
    entity_id: !input ticket
    not_from: [unavailable]
    not_to: ["", unknown, unavailable]
variables:
  counter: !input counter
  speak: !input speak
actions:
  - action: signboard.show_message
    data:
      device_id: !input signs
      lines: "{{ [trigger.to_state.state | regex_replace('[.]0$', ''), counter] }}"
      speech: >-
        {{ trigger.to_state.state | regex_replace('[.]0$', '') ~ ', ' ~ counter if speak else '' }}
      color: yellow
      align: center
      duration: !input duration
      message_id: queue_call
