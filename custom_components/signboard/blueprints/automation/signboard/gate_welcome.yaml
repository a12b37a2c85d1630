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
      description: >-
        A cover, a contact that turns on when the gate opens, or a camera's sensor or event for
        plates, such as a sign's Plate entity or those of Frigate, UniFi Protect and Dahua.
      selector:
        entity:
          filter: {domain: [cover, binary_sensor, input_boolean, switch, sensor, event]}
    signs:
      name: Signs
      selector:
        device:
          filter: {integration: signboard}
          entity: {domain: text}
          multiple: true
    greeting:
      name: Greeting
      default: Welcome  # translated: default_greeting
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
        What a sign cannot say goes to the speaker in its options. With no speaker it still shows
        the greeting, and a repair notice offers one. Leave it empty for silence.
      default: welcome  # translated: default_speech
      selector:
        text: {}
    visitor:
      name: Name or plate
      description: An entity that tells who is coming. It counts if it was set in the last 2 minutes.
      default: ""
      selector:
        entity:
          filter: {domain: [sensor, event, input_text, text]}
    known_plates:
      name: Known plates
      description: >-
        One on each line, as in "AB 123 = Anna", or rows from a spreadsheet. These are greeted by
        name. A repair notice lists any line that cannot be read.
      default: ""
      selector:
        text: {multiline: true}
    say_visitor:
      name: Say the name or plate
      description: An FK clip card can say plates. A synthesizer or a speaker can say anything.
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
  - id: opened
    trigger: state
    entity_id: !input gate
    from: ["off", closed, closing]
    to: ["on", open, opening]
  - id: read
    trigger: state
    entity_id: !input gate
  - {id: start, trigger: homeassistant, event: start}
  - {id: saved, trigger: event, event_type: automation_reloaded}
variables:
  gate: !input gate
  greeting: !input greeting
  speech: !input speech
  visitor: !input visitor
  say_visitor: !input say_visitor
  cause: "{{ trigger.id | default('run') }}"
  is_camera: "{{ gate.startswith(('sensor.', 'event.', 'text.', 'input_text.')) }}"
  # A mapping, so that a plate such as 0123 stays text.
  seen: >-
    {% set other = states[visitor] if visitor else none %}
    {% set source = trigger.to_state if cause == 'read'
         else other if other and now() - other.last_reported < timedelta(minutes=2)
         else states[gate] if is_camera and cause == 'run' else none %}
    {% set details = source.attributes if source else {} %}
    {% set plate = source.state if source and source.domain != 'event'
         else details.get('license_plate') or details.get('plate') %}
    {{ {'plate': (plate or '') | string, 'event_id': (details.get('event_id') or '') | string} }}
conditions:
  - alias: It is this automation that was saved, and no other
    condition: template
    value_template: >-
      {{ trigger.id != 'saved' or not this.attributes.last_triggered
         or as_timestamp(this.attributes.last_triggered) < as_timestamp(this.last_changed) }}
  - alias: The camera has something new, and is not just back with its last car
    condition: template
    value_template: >-
      {% if cause != 'read' %} true
      {% else %}
        {% set old, new = trigger.from_state, trigger.to_state %}
        {% if not is_camera or not new or new.state == 'unavailable' %} false
        {% elif not old %} true
        {% elif old.state == 'unavailable' %}
          {{ new.domain == 'event' and as_timestamp(now()) - as_timestamp(new.state, 0) < 10 }}
        {% elif old.state != new.state %} true
        {% else %}
          {# A sensor that keeps its last plate, as Dahua's does, tells of a return by the time. #}
          {{ new.attributes.items() | reject('in', old.attributes.items() | list) | map('first')
             | select('in', ['license_plate', 'plate', 'event_id', 'updated_at', 'timestamp'])
             | list != [] }}
        {% endif %}
      {% endif %}
actions:
  - action: signboard.identify_visitor
    data:
      plate: "{{ seen.plate }}"
      known_plates: !input known_plates
      automation: "{{ this.entity_id }}"
      once: "{{ cause == 'read' }}"
      event_id: "{{ seen.event_id }}"
    response_variable: car
  - alias: Someone is at the gate
    condition: template
    value_template: >-
      {{ car.reading in ['new', 'corrected'] if cause == 'read'
         else cause in ['opened', 'run']
         or cause == 'saved' and states(gate) in ['on', 'open', 'opening'] }}
  - action: signboard.show_message
    data:
      device_id: !input signs
      lines: "{{ [greeting, car.visitor] if car.visitor else [greeting] }}"
      speech: >-
        {% if cause != 'saved' and car.reading != 'corrected' -%}
          {{ car.visitor ~ ', ' if car.visitor and say_visitor else '' }}{{ speech }}
        {%- endif %}
      color: !input color
      duration: !input duration
      message_id: gate_welcome
