# The demo's dashboard. Paste it into a dashboard's raw configuration editor.
title: Signboard
views:
  - title: Signboard
    type: sections
    max_columns: 5
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Gate: EX-LED100", icon: mdi:gate}
          - &preview
            type: picture-entity
            entity: image.gate_preview
            show_name: false
            show_state: false
          - type: tile
            entity: button.gate_pulse_relay_1
            name: Open the gate
            hide_state: true
            tap_action: &open
              action: perform-action
              perform_action: button.press
              target: {entity_id: button.gate_pulse_relay_1}
            icon_tap_action: *open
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
          - {type: heading, heading: "Yard: every default", icon: mdi:new-box}
          - {type: tile, entity: input_boolean.yard_gate, tap_action: {action: toggle}}
