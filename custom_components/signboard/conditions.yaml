is_showing:
  target:
    entity: {integration: signboard, domain: [text, notify]}
  fields:
    message_id:
      selector:
        text: {}
