input_closed: &input
  target:
    entity: {integration: signboard, domain: binary_sensor}

input_opened: *input

message_ended:
  target:
    entity: {integration: signboard, domain: [text, notify]}
  fields:
    message_id:
      selector:
        text: {}

plate_seen:
  target:
    entity: {integration: signboard, domain: event}
  fields:
    plates:
      selector:
        text: {multiple: true}
