blueprint:
  name: "Signboard: gate welcome"
  description: >-
    When a gate opens, the sign greets the visitor, by name or plate if one is known, and the
    voice speaks.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    gate:
      name: Gate
      description: A cover, or a contact that turns on when the gate opens.
      selector:
        entity:
          filter: {domain: [cover, binary_sensor, input_boolean, switch]}
    signs:
      name: Signs
      selector:
        device:
          filter: {integration: signboard}
          entity: {domain: text}
          multiple: true
    greeting:
      name: Greeting
      default: Welcome
      selector:
        text: {}
    color:
      name: Color
      default: green
      selector:
        select:
          options:
            - {value: red, label: Red}
            - {value: green, label: Green}
            - {value: yellow, label: Yellow}
    speech:
      name: Speech
      description: >-
        A sign that cannot say it still shows the greeting, and a repair notice tells how to give
        it a voice. Leave it empty for silence.
      default: welcome
      selector:
        text: {}
    visitor:
      name: Name or plate
      description: An entity that tells who is coming. It counts if it was set in the last 2 minutes.
      default: ""
      selector:
        entity:
          filter: {domain: [sensor, input_text, text]}
    say_visitor:
      name: Say the name or plate
      description: An FK clip card can say plates, and a synthesizer can say anything.
      default: false
      selector:
        boolean: {}
    duration:
      name: Duration
      default: 10
      selector:
        number: {min: 1, max: 3600, unit_of_measurement: s, mode: box}

mode: queued
triggers:
  # Not from "unavailable": a contact that comes back is no visitor.
  - trigger: state
    entity_id: !input gate
    from: ["off", closed, closing]
    to: ["on", open, opening]
variables:
  greeting: !input greeting
  speech: !input speech
  visitor: !input visitor
  say_visitor: !input say_visitor
  known: >-
    {{ visitor != '' and has_value(visitor)
       and now() - states[visitor].last_reported < timedelta(minutes=2) }}
actions:
  - action: signboard.show_message
    data:
      device_id: !input signs
      lines: "{{ [greeting] + ([states(visitor)] if known else []) }}"
      speech: "{{ states(visitor) ~ ', ' if known and say_visitor else '' }}{{ speech }}"
      color: !input color
      duration: !input duration
      message_id: gate_welcome
