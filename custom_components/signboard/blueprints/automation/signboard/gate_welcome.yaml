blueprint:
  name: "Signboard: gate welcome"
  description: >-
    When a gate opens or a camera reads a plate, the sign greets the visitor, by name or plate if
    one is known, and the voice speaks.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    gate:
      name: Gate
      description: A cover, a contact that turns on when the gate opens, or a sign's Plate entity.
      selector:
        entity:
          filter:
            - {domain: [cover, binary_sensor, input_boolean, switch]}
            - {domain: event, integration: signboard}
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
    known_plates:
      name: Known plates
      description: One on each line, as in "AB 123 = Anna". These are greeted by name.
      default: ""
      selector:
        text: {multiline: true}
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
  - trigger: signboard.plate_seen
    target: {entity_id: !input gate}
conditions:
  - "{{ trigger.plate is not defined or gate.startswith('event.') }}"
variables:
  gate: !input gate
  known_plates: !input known_plates
  greeting: !input greeting
  speech: !input speech
  visitor: !input visitor
  say_visitor: !input say_visitor
  # A list, so that a plate such as 0123 stays text.
  who: >-
    {% set fresh = visitor != '' and has_value(visitor)
         and now() - states[visitor].last_reported < timedelta(minutes=2) %}
    {% set seen = trigger.plate if trigger is defined and trigger.plate is defined
         else states(visitor) if fresh else '' %}
    {% set found = namespace(name=seen) %}
    {% for line in (known_plates | string | replace('＝', '=')).splitlines() if '=' in line %}
      {% set plate, name = line.split('=', 1) %}
      {% if plate | regex_replace('\\W') | upper == seen | regex_replace('\\W') | upper %}
        {% set found.name = name | trim or seen %}
      {% endif %}
    {% endfor %}
    {{ [found.name] if seen else [] }}
actions:
  - action: signboard.show_message
    data:
      device_id: !input signs
      lines: "{{ [greeting] + who }}"
      speech: "{{ who[0] ~ ', ' if who and say_visitor else '' }}{{ speech }}"
      color: !input color
      duration: !input duration
      message_id: gate_welcome
