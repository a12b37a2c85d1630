blueprint:
  name: "Signboard: sign by voice"
  description: >-
    Tell Assist "show Back at 5 on the sign" or "clear the sign". It needs no language model.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    signs:
      name: Signs
      selector:
        device:
          filter: {integration: signboard}
          entity: {domain: text}
          multiple: true
    show_sentences:
      name: Sentences that show a message
      description: Each needs {message} where the message goes, and has no punctuation.
      default:
        - "show {message} on the sign"  # translated: default_show_sentence
      selector:
        text: {multiple: true}
    clear_sentences:
      name: Sentences that clear the sign
      description: They end all messages but critical ones, such as an alarm.
      default:
        - "clear the sign"  # translated: default_clear_sentence
      selector:
        text: {multiple: true}
    duration:
      name: Duration
      description: With 0, the message stays until the sign is cleared.
      default: 60
      selector:
        number: {min: 0, max: 86400, unit_of_measurement: s, mode: box}
    failure_reply:
      name: Answer if it fails
      default: Sorry, that did not reach the sign.  # translated: default_failure_reply
      selector:
        text: {}

mode: queued
triggers:
  - id: show
    trigger: conversation
    command: !input show_sentences
  - id: clear
    trigger: conversation
    command: !input clear_sentences
variables:
  cause: "{{ trigger.id | default('run') }}"
  show_sentences: !input show_sentences
  # Assist drops the punctuation between words, so the message is looked up in the whole sentence.
  # "Run actions" has no sentence, and shows what to say.
  lines: >-
    {% if cause == 'run' %}
      {{ [show_sentences] | flatten | map('replace', '{message}', '...') | batch(1) | first }}
    {% else %}
      {% set words = (trigger.slots.message | default('') | string).split() %}
      {% set marks = '[.,;:!?¿¡，。！？]*' %}
      {% set pattern = words | map('regex_replace', '(\\W)', '\\\\\\1') | join(marks ~ '\\s+' ~ marks) %}
      {% set whole = trigger.sentence | regex_findall('[¿¡]?' ~ pattern ~ '(?:[!?]+(?=\\s+\\w))?') %}
      {{ whole[:1] if words and whole else [words | join(' ')] }}
    {% endif %}
actions:
  - continue_on_error: true
    sequence:
      - if:
          - condition: template
            value_template: "{{ cause == 'clear' }}"
        then:
          - action: signboard.dismiss_message
            data:
              device_id: !input signs
              keep_critical: true
        else:
          - action: signboard.show_message
            data:
              device_id: !input signs
              lines: "{{ lines }}"
              wrap: true
              duration: !input duration
              message_id: assist
      - stop: It has reached the sign
  - set_conversation_response: !input failure_reply
