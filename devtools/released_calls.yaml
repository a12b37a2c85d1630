# A script as a user of the first release could write it. Add to it, but never change a call.
alias: Released
sequence:
  - variables:
      gate: "{{ device_id('text.gate_line_1') }}"
      entry: "{{ device_id('text.entry_line_1') }}"
      shop: "{{ device_id('text.shop_line_1') }}"
      depot: "{{ device_id('text.depot_line_1') }}"
      wall: "{{ device_id('media_player.wall') }}"
  - {action: button.press, target: {entity_id: button.shop_clear_messages}}
  - {action: signboard.dismiss_message, data: {device_id: ["{{ gate }}", "{{ entry }}"]}}
  - {action: text.set_value, target: {entity_id: text.gate_line_1}, data: {value: "Run {{ run }}"}}
  - {action: select.select_option, target: {entity_id: select.gate_line_1_color}, data: {option: cyan}}
  - action: signboard.set_line
    data: {device_id: "{{ gate }}", line: 2, text: "1234567890", effect: paged, stay: 2, color: Green}
  - {action: signboard.set_line, data: {device_id: "{{ gate }}", line: 4, text: "`Y", clock: true}}
  - {action: signboard.store_text, data: {device_id: "{{ gate }}", line: 3, text: "Kept {{ run }}"}}
  - {action: number.set_value, target: {entity_id: number.gate_volume}, data: {value: "{{ run }}"}}
  - {action: notify.send_message, target: {entity_id: notify.gate_voice}, data: {message: welcome}}
  - {action: button.press, target: {entity_id: button.gate_pulse_relay_1}}
  - {action: signboard.pulse_relay, data: {device_id: "{{ gate }}", relay: 2, duration: 0.5}}
  - {action: switch.turn_on, target: {entity_id: switch.entry_relay_1}}
  - {action: switch.turn_off, target: {entity_id: switch.entry_relay_1}}
  - {action: signboard.set_qr_code, data: {device_id: "{{ entry }}", content: pay, caption: Pay}}
  - action: signboard.speak
    data: {device_id: "{{ entry }}", message: "粤B12345, please pay 12.5元", interrupt: true}
  - action: signboard.set_quiet_hours
    data: {device_id: "{{ entry }}", enabled: true, volume: "{{ run }}", start: "22:00", end: "06:30"}
  - action: signboard.show_message
    data:
      device_id: ["{{ shop }}", "{{ depot }}"]
      lines: ["", "Call {{ run }}"]
      color: red
      duration: 0
      priority: high
      message_id: kept
  - {action: signboard.set_line, data: {device_id: "{{ shop }}", line: 1, text: 欢迎, align: center}}
  - {action: text.set_value, target: {entity_id: text.shop_qr_code}, data: {value: "https://a.example"}}
  - {action: signboard.set_field, data: {device_id: "{{ shop }}", field: 41, text: 2.95, blink: true}}
  - action: signboard.read_fields
    data: {device_id: "{{ shop }}", fields: [41]}
    response_variable: fields
  - action: text.set_value
    target: {entity_id: text.depot_line_1}
    data: {value: "Read {{ fields[shop]['41'].text }}"}
  - {action: signboard.read_clock, data: {device_id: "{{ shop }}"}, response_variable: clock}
  - {action: number.set_value, target: {entity_id: number.shop_brightness}, data: {value: 50}}
  - {action: signboard.select_pictures, data: {device_id: "{{ shop }}", area: 1, first: 0}}
  - {action: signboard.control_timer, data: {device_id: "{{ shop }}", command: start, start: 90}}
  - {action: signboard.draw_text, data: {device_id: "{{ shop }}", text: Hi, x: 1, y: 2}}
  - {action: signboard.call_queue, data: {device_id: "{{ shop }}", ticket: A32, speak: true}}
  - {action: signboard.forward_data, data: {device_id: "{{ shop }}", port: rs485, data: "01 02"}}
  - {action: signboard.send_command, data: {device_id: "{{ gate }}", command: "0x30"}}
  - action: signboard.show_image
    data: {device_id: "{{ shop }}", path: www/icon.png, priority: low, duration: 0}
  - {action: media_player.turn_on, target: {entity_id: media_player.wall}}
  - action: signboard.set_wall_layout
    data: {device_id: "{{ wall }}", rectangles: [{column: 1, source: HDMI}], rest: VGA}
  - {action: signboard.save_scene, data: {device_id: "{{ wall }}", scene: 1}}
  - {action: media_player.select_source, target: {entity_id: media_player.wall}, data: {source: AV}}
  - {action: signboard.recall_scene, data: {device_id: "{{ wall }}", scene: 1}}
  - {action: signboard.wall_command, data: {device_id: "{{ wall }}", command: backlight, value: up}}
