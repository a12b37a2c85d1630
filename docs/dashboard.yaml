# The demo's dashboard. Paste it into a dashboard's raw configuration editor.
title: Signboard
views:
  - title: Signs
    type: sections
    max_columns: 4
    header:
      card:
        type: markdown
        text_only: true
        content: |
          # Signboard
          Each picture is a sign that Home Assistant keeps up to date. None of them is real, so try anything.
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Try it: the living room's virtual sign", icon: mdi:gesture-tap}
          - {type: custom:signboard-card, entity: image.living_room_preview}
          - type: markdown
            content: |
              **The house speaker** says what a sign cannot. Here it writes instead:
              {% for words in (state_attr('media_player.house_speaker', 'said') or [])[-3:] %}
              - {{ words | e }}
              {% else %}
              *Nothing yet. Send a message with speech.*
              {% endfor %}
      - type: grid
        cards:
          - {type: heading, heading: "Car park", icon: mdi:parking}
          - &sign {type: custom:signboard-card, entity: image.gate_preview, controls: false}
          - type: tile
            entity: button.gate_pulse_relay_1
            name: Open the gate
            hide_state: true
            grid_options: {columns: 12}
            tap_action: &open
              action: perform-action
              perform_action: button.press
              target: {entity_id: button.gate_pulse_relay_1}
            icon_tap_action: *open
          - {type: heading, heading: "The entry counts free spaces", heading_style: subtitle}
          - {<<: *sign, entity: image.entry_preview}
          - type: tile
            entity: input_number.free_spaces
            features: [{type: numeric-input, style: slider}]
            grid_options: {columns: 12}
      - type: grid
        cards:
          - {type: heading, heading: "Car park: paying and leaving", icon: mdi:cash}
          - {<<: *sign, entity: image.exit_preview}
          - {type: heading, heading: "A camera reads a plate every 30 seconds", heading_style: subtitle}
          - {<<: *sign, entity: image.barrier_preview}
      - type: grid
        cards:
          - {type: heading, heading: "Home and shop", icon: mdi:home}
          - {type: heading, heading: "Kitchen: a WLED matrix", heading_style: subtitle}
          - {<<: *sign, entity: image.kitchen_preview}
          - {type: heading, heading: "Bedroom: a virtual sign", heading_style: subtitle}
          - {<<: *sign, entity: image.bedroom_preview}
          - {type: heading, heading: "Shop", heading_style: subtitle}
          - {<<: *sign, entity: image.shop_preview}
      - type: grid
        cards:
          - {type: heading, heading: "Office", icon: mdi:office-building}
          - {<<: *sign, entity: image.office_preview}
          - {type: heading, heading: "A video wall", heading_style: subtitle}
          - {<<: *sign, entity: image.wall_preview}
          - {type: tile, entity: input_boolean.meeting, tap_action: {action: toggle}}
  - title: Controls
    path: controls
    type: sections
    max_columns: 4
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Gate: EX-LED100", icon: mdi:gate}
          - &preview
            type: picture-entity
            entity: image.gate_preview
            show_name: false
            show_state: false
          - {type: tile, entity: binary_sensor.gate_input_1, name: Contact}
          - type: entities
            entities:
              - {entity: text.gate_line_1, name: Line 1}
              - {entity: text.gate_line_2, name: Line 2}
              - {entity: text.gate_qr_code, name: QR code}
              - {entity: switch.gate_screen, name: Screen}
              - {entity: sensor.gate_showing, name: Showing}
      - type: grid
        cards:
          - {type: heading, heading: "Entry: FK", icon: mdi:parking}
          - {type: custom:signboard-card, entity: image.entry_preview}
          - type: entities
            entities:
              - input_number.free_spaces
              - {entity: select.entry_playlist, name: Playlist}
              - {entity: switch.entry_relay_1, name: Green light}
              - {entity: switch.entry_screen, name: Screen}
          - {type: media-control, entity: media_player.entry_voice}
      - type: grid
        cards:
          - {type: heading, heading: "Exit: FK", icon: mdi:cash}
          - {<<: *preview, entity: image.exit_preview}
          - type: entities
            entities:
              - {entity: text.exit_qr_code, name: QR code}
              - {entity: text.exit_line_3, name: Line 3}
              - {entity: button.exit_pulse_relay_1, name: Barrier}
              - {entity: switch.exit_screen, name: Screen}
      - type: grid
        cards:
          - {type: heading, heading: "Shop: QYLED", icon: mdi:storefront}
          - {type: custom:signboard-card, entity: image.shop_preview}
          - type: entities
            entities:
              - {entity: text.shop_line_1, name: Line 1}
              - {entity: text.shop_price, name: Price}
              - {entity: text.shop_qr_code, name: QR code}
              - {entity: number.shop_brightness, name: Brightness}
              - {entity: switch.shop_screen, name: Screen}
      - type: grid
        cards:
          - {type: heading, heading: Video wall, icon: mdi:view-grid}
          - {type: custom:signboard-card, entity: image.wall_preview}
          - type: tile
            entity: media_player.wall
            features: [{type: media-player-source}]
            grid_options: {columns: 12}
          - type: entities
            entities:
              - {entity: switch.wall_screen, name: Screen}
              - {entity: select.wall_layout, name: Layout}
              - input_boolean.meeting
      - type: grid
        cards:
          - {type: heading, heading: "Barrier: FK on a camera", icon: mdi:cctv}
          - {type: custom:signboard-card, entity: image.barrier_preview}
          - {type: tile, entity: event.barrier_plate, state_content: plate}
      - type: grid
        cards:
          - {type: heading, heading: "Office: Alpha", icon: mdi:office-building}
          - {type: custom:signboard-card, entity: image.office_preview}
      - type: grid
        cards:
          - {type: heading, heading: "Kitchen: WLED", icon: mdi:led-strip-variant}
          - {type: custom:signboard-card, entity: image.kitchen_preview}
      - type: grid
        cards:
          - {type: heading, heading: "House speaker", icon: mdi:speaker}
          - {type: tile, entity: switch.house_speaker_broken, name: Make it fail}
  - title: New signs
    path: yard
    type: sections
    max_columns: 4
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Yard: every default", icon: mdi:new-box}
          - type: markdown
            content: >
              These three signs were only just added, and have no speaker. Open the yard's gate. They
              greet you, and [Repairs](/config/repairs) offers a speaker for what they could not say.
          - {type: tile, entity: input_boolean.yard_gate, tap_action: {action: toggle}}
      - type: grid
        cards:
          - {type: heading, heading: "EX-LED100", icon: mdi:billboard}
          - {<<: *sign, entity: image.yard_ex_led100_preview}
      - type: grid
        cards:
          - {type: heading, heading: "FK", icon: mdi:billboard}
          - {<<: *sign, entity: image.yard_fk_preview}
      - type: grid
        cards:
          - {type: heading, heading: "QYLED", icon: mdi:billboard}
          - {<<: *sign, entity: image.yard_qyled_preview}
