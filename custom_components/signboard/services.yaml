# A line's device class is its sign's family, since a target can be filtered by little else.
show_message:
  target: &sign
    entity: {integration: signboard, domain: [text, notify]}
  fields:
    lines:
      example: Welcome
      selector:
        text: {multiline: true}
    speech: &speech
      example: welcome
      selector:
        text: {}
    color: &color
      selector:
        select:
          translation_key: color
          mode: dropdown
          options: [red, green, yellow, blue, purple, cyan, white]
    icon:
      example: mdi:gate
      selector:
        icon: {}
    duration: &duration
      selector:
        number: {min: 0, max: 2592000, step: any, unit_of_measurement: s, mode: box}
    priority: &priority
      selector:
        select:
          translation_key: priority
          mode: dropdown
          options: [low, normal, high, critical]
    message_id: &message_id
      example: greeting
      selector:
        text: {}
    qr_code:
      selector:
        text: {}
    wrap:
      selector:
        boolean: {}
    full_screen:
      selector:
        boolean: {}
    style:
      collapsed: true
      fields:
        effect: &effect
          selector:
            select:
              translation_key: effect
              mode: dropdown
              options: [paged, static, scroll_left, scroll_right, scroll_up, scroll_down, unfold_left,
                unfold_right, unfold_up, unfold_down, open_horizontal, close_horizontal, open_vertical,
                close_vertical, flash, blinds_right, blinds_down, twinkle, sparkle, snow, spray, starburst]
        align: &align
          selector:
            select:
              translation_key: align
              mode: dropdown
              options: [left, center, right]
        stay: &stay
          selector:
            number: {min: 0, max: 1270, unit_of_measurement: s, mode: box}
        speed: &speed
          selector:
            number: {min: 0, max: 8, mode: slider}
        font: &font
          selector:
            select:
              translation_key: font
              mode: dropdown
              options: [song, regular, bold, official, running, custom, small, standard, fancy]
        size: &size
          selector:
            select:
              mode: dropdown
              options: ['12', '16', '24', '32', '48', '64', '80', '96']
        rotation: &rotation
          selector:
            select:
              translation_key: rotation
              mode: dropdown
              options: [none, characters, area]
        blink: &blink
          selector:
            boolean: {}
        pixels: &pixels
          selector:
            boolean: {}
    qr:
      collapsed: true
      fields:
        qr_mode: &mode
          selector:
            select:
              translation_key: mode
              mode: dropdown
              options: [full_screen, three_line, two_line, two_line_caption]
        qr_caption: &caption
          selector:
            text: {}
        qr_color: &color_qr
          selector:
            select:
              translation_key: color
              mode: dropdown
              options: [red, green, yellow, blue, purple, cyan, white]
        qr_x: &x
          selector:
            number: {min: 0, max: 4095, unit_of_measurement: px, mode: box}
        qr_y: &y
          selector:
            number: {min: 0, max: 4095, unit_of_measurement: px, mode: box}
        qr_version: &version
          selector:
            number: {min: 1, max: 10, mode: box}
        qr_error_correction: &error_correction
          selector:
            select:
              translation_key: error_correction
              mode: dropdown
              options: [low, medium, quartile, high]

dismiss_message:
  target: *sign
  fields:
    message_id:
      selector:
        text: {}
    keep_critical:
      selector:
        boolean: {}

identify_visitor:
  fields:
    plate:
      example: AB 123
      selector:
        text: {}
    known_plates:
      example: AB 123 = Anna
      selector:
        text: {multiline: true}
    automation:
      selector:
        entity:
          filter: {domain: automation}
    once:
      selector:
        boolean: {}
    event_id:
      selector:
        text: {}

set_line:
  target: *sign
  fields:
    line:
      required: true
      selector:
        number: {min: 1, max: 999999999, mode: box}
    text: &text
      example: Welcome
      selector:
        text: {}
    color: *color
    clock: &clock
      selector:
        boolean: {}
    style:
      collapsed: true
      fields:
        effect: *effect
        align: *align
        stay: *stay
        speed: *speed
        font: *font
        size: *size
        rotation: *rotation
        blink: *blink
        pixels: *pixels

set_field:
  target: &qyled_signs
    entity:
      integration: signboard
      device_class:
        - signboard__qyled
        - signboard__qyled_rs485
  fields:
    field:
      required: true
      selector:
        number: {min: 1, max: 70, mode: box}
    text: *text
    color: *color
    blink:
      selector:
        boolean: {}
    style:
      collapsed: true
      fields:
        align: *align
        font: *font
        size: *size

set_qr_code:
  target:
    entity:
      integration: signboard
      device_class:
        - signboard__ex_led100
        - signboard__fk
        - signboard__qyled
        - signboard__qyled_rs485
        - signboard__virtual
        - signboard__wled
  fields:
    content:
      selector:
        text: {}
    qr:
      collapsed: true
      fields:
        mode: *mode
        caption: *caption
        color: *color_qr
        x: *x
        y: *y
        version: *version
        error_correction: *error_correction

store_text:
  target:
    entity:
      integration: signboard
      device_class:
        - signboard__ex_led100
        - signboard__fk
        - signboard__qyled
        - signboard__qyled_rs485
  fields:
    line:
      selector:
        number: {min: 1, max: 999999999, mode: box}
    field:
      selector:
        number: {min: 1, max: 70, mode: box}
    text: &text_required
      required: true
      example: Welcome
      selector:
        text: {}
    color: *color
    clock: *clock
    force:
      selector:
        boolean: {}
    style:
      collapsed: true
      fields:
        effect: *effect
        font: *font
        size: *size

show_image:
  target: &pictures_signs
    entity:
      integration: signboard
      device_class:
        - signboard__qyled
        - signboard__virtual
        - signboard__wled
  fields:
    source:
      selector:
        entity:
          filter:
            domain: [image, camera]
    media:
      selector:
        media:
          accept: [image/*]
          image_upload: true
    path:
      selector:
        text: {}
    fit:
      selector:
        select:
          translation_key: fit
          mode: dropdown
          options: [contain, cover, stretch]
    duration: *duration
    priority: *priority
    message_id: *message_id
    speech: *speech

draw:
  target: *pictures_signs
  fields:
    payload:
      required: true
      example: '[{"type": "icon", "value": "mdi:car", "x": 0, "y": 0, "size": 16}, {"type": "text", "value": "Hello", "x": 18, "y": 2, "size": 14}]'
      default: # fits the smallest matrix
        - {type: icon, value: "mdi:car", x: 0, "y": 0, size: 8, color: green}
        - {type: text, value: Hello, x: 9, "y": 0, size: 8}
      selector:
        object: {}
    background:
      example: black
      selector:
        text: {}
    layout_size:
      example: 64x16
      selector:
        select:
          custom_value: true
          mode: dropdown
          options: [152x152, 250x128, 296x128, 296x152, 384x184, 400x300, 800x480]
    rotate:
      selector:
        number: {min: 0, max: 270, step: 90, unit_of_measurement: °, mode: slider}
    dry_run:
      selector:
        boolean: {}
    duration: *duration
    priority: *priority
    message_id: *message_id
    speech:
      selector:
        text: {}

show_page:
  target: *sign
  fields:
    page:
      required: true
      selector:
        text: {}
    duration: *duration

speak:
  target: *sign
  fields:
    message:
      example: welcome
      selector:
        text: {}
    clips:
      selector:
        text: {multiple: true}
    interrupt:
      selector:
        boolean: {}
    voice:
      collapsed: true
      fields:
        speaker:
          selector:
            select:
              translation_key: speaker
              mode: dropdown
              options: [female_1, male_1, male_2, female_2]
        language:
          selector:
            select:
              translation_key: language
              mode: dropdown
              options: [en, zh]
        speed:
          selector:
            number: {min: 0, max: 10, mode: slider}
        pitch:
          selector:
            number: {min: 0, max: 10, mode: slider}
        volume:
          selector:
            number: {min: 0, max: 10, mode: slider}

pulse_relay:
  target:
    entity:
      integration: signboard
      device_class:
        - signboard__ex_led100
        - signboard__fk
        - signboard__qyled
        - signboard__qyled_rs485
        - signboard__relay
  fields:
    relay:
      required: true
      selector:
        number: {min: 1, max: 4, mode: box}
    duration:
      selector:
        number: {min: 0.1, max: 255, step: 0.1, unit_of_measurement: s, mode: box}

send_command:
  target:
    entity:
      integration: signboard
      device_class:
        - signboard__alpha
        - signboard__ex_led100
        - signboard__fk
        - signboard__qyled
        - signboard__qyled_rs485
        - tv  # a wall
  fields:
    command:
      required: true
      example: '0xF1'
      selector:
        text: {}
    data:
      example: 01 FF
      selector:
        text: {}

set_quiet_hours:
  target: &fk_signs
    entity:
      integration: signboard
      device_class:
        - signboard__fk
  fields:
    enabled:
      required: true
      selector:
        boolean: {}
    volume:
      selector:
        number: {min: 0, max: 9, mode: slider}
    start:
      selector:
        time: {}
    end:
      selector:
        time: {}

set_address:
  target: *fk_signs
  fields:
    address:
      required: true
      selector:
        number: {min: 0, max: 255, mode: box}
    every_card:
      selector:
        boolean: {}

set_baud_rate:
  target: *fk_signs
  fields:
    baudrate:
      required: true
      selector:
        select:
          mode: dropdown
          options: ['4800', '9600', '14400', '19200', '38400', '56000', '57600', '115200']

set_password:
  target: *fk_signs
  fields:
    password:
      required: true
      selector:
        text: {type: password}

select_pictures:
  target: *qyled_signs
  fields:
    area:
      required: true
      selector:
        number: {min: 0, max: 255, mode: box}
    first:
      required: true
      selector:
        number: {min: 0, max: 65535, mode: box}
    count:
      selector:
        number: {min: 1, max: 65535, mode: box}
    style:
      collapsed: true
      fields:
        effect: *effect
        speed: *speed
        stay: *stay

control_timer:
  target: *qyled_signs
  fields:
    command:
      required: true
      selector:
        select:
          translation_key: timer
          mode: dropdown
          options: [start, pause, resume, reset, release]
    direction:
      selector:
        select:
          translation_key: direction
          mode: dropdown
          options: [down, up, down_then_up]
    start:
      selector:
        number: {min: 0, max: 86399, unit_of_measurement: s, mode: box}
    limit:
      selector:
        number: {min: 0, max: 86399, unit_of_measurement: s, mode: box}
    style:
      collapsed: true
      fields:
        color: *color
        font: *font
        size: *size

draw_text:
  target: *qyled_signs
  fields:
    text: *text_required
    x:
      required: true
      selector:
        number: {min: 0, max: 4095, unit_of_measurement: px, mode: box}
    y:
      required: true
      selector:
        number: {min: 0, max: 4095, unit_of_measurement: px, mode: box}
    style:
      collapsed: true
      fields:
        color: *color
        font: *font
        size: *size
        inverse:
          selector:
            boolean: {}

call_queue:
  target: &packets_signs
    entity:
      integration: signboard
      device_class:
        - signboard__qyled
  fields:
    ticket:
      required: true
      example: A32
      selector:
        text: {}
    counter:
      selector:
        text: {}
    prefix:
      selector:
        text: {}
    infix:
      selector:
        text: {}
    speak:
      selector:
        boolean: {}
    window:
      selector:
        number: {min: 0, max: 255, mode: box}
    stay: *stay

forward_data:
  target: *packets_signs
  fields:
    port:
      required: true
      selector:
        select:
          translation_key: card_port
          mode: dropdown
          options: [serial_port_1, serial_port_2, rs485]
    data:
      required: true
      example: 01 FF
      selector:
        text: {}

read_fields:
  target: *qyled_signs
  fields:
    fields:
      required: true
      example: [41, 42]
      selector:
        text: {multiple: true}

read_clock:
  target: *qyled_signs

write_template:
  target: *qyled_signs
  fields:
    replace:
      required: true
      selector:
        boolean: {}
    items:
      example:
        - {kind: text, number: 1, x: 0, y: 0, width: 64, height: 16}
      selector:
        object:
          multiple: true
          label_field: number
          description_field: kind
          translation_key: item
          fields:
            kind:
              required: true
              selector:
                select:
                  translation_key: item_kind
                  options: [text, field]
            number:
              required: true
              selector:
                number: {min: 1, max: 999999999, mode: box}
            x: &grid
              required: true
              selector:
                number: {min: 0, max: 4096, step: 8, unit_of_measurement: px, mode: box}
            y: &rows
              required: true
              selector:
                number: {min: 0, max: 999, unit_of_measurement: px, mode: box}
            width: *grid
            height: *rows

set_wall_layout:
  target: &wall
    entity: {integration: signboard, domain: media_player, device_class: tv}
  fields:
    rectangles:
      required: true
      example:
        - {column: 1, row: 1, columns: 2, rows: 2, source: HDMI}
      selector:
        object:
          multiple: true
          label_field: source
          translation_key: rectangle
          fields:
            source:
              required: true
              selector:
                select:
                  mode: dropdown
                  options: [AV, VGA, DVI, HDMI, SDI, DisplayPort]
            column:
              selector:
                number: {min: 1, max: 15, mode: box}
            row:
              selector:
                number: {min: 1, max: 15, mode: box}
            columns:
              selector:
                number: {min: 1, max: 15, mode: box}
            rows:
              selector:
                number: {min: 1, max: 15, mode: box}
    rest:
      selector:
        select:
          mode: dropdown
          options: [AV, VGA, DVI, HDMI, SDI, DisplayPort]

save_scene:
  target: *wall
  fields:
    scene: &scene_required
      required: true
      selector:
        number: {min: 1, max: 16, mode: box}

recall_scene:
  target: *wall
  fields:
    scene: *scene_required

wall_command:
  target: *wall
  fields:
    command:
      required: true
      selector:
        select:
          translation_key: wall_command
          mode: dropdown
          options: [power, source, brightness, contrast, backlight, av_contrast, av_brightness, rgb_contrast,
            rgb_brightness, saturation, sharpness, noise_reduction, red_dark_balance, green_dark_balance,
            blue_dark_balance, red_bright_balance, green_bright_balance, blue_bright_balance, set_red_dark_balance,
            set_green_dark_balance, set_blue_dark_balance, set_red_bright_balance, set_green_bright_balance,
            set_blue_bright_balance, vga_red_dark_balance, vga_green_dark_balance, vga_blue_dark_balance,
            vga_red_balance, vga_green_balance, vga_blue_balance, av_horizontal_position, av_vertical_position,
            rgb_horizontal_position, rgb_vertical_position, auto_adjust, vga_auto_color, vga_clock,
            vga_phase, vga_filter, vga_auto_adjust_at_power_on, horizontal_bezel, vertical_bezel,
            horizontal_edge, vertical_edge, freeze, wide_screen, single_screen, hdmi_mode, resolution,
            window_left, window_top, window_width, window_height, no_signal, no_signal_logo, logo,
            fan_mode, fan_on_temperature, fan_off_temperature, fan_at_power_on, power_on_interval_low,
            power_on_interval_high, save_scene, recall_scene, save_settings, show_version, ti_parameter,
            ti_mode, aging_mode, expiry_reminder, factory_menu, reset, id_lock, set_id, query_id,
            assign_position]
    value:
      example: up
      selector:
        text: {}
    count:
      selector:
        number: {min: 1, max: 100, mode: box}
    panels:
      collapsed: true
      fields:
        column:
          selector:
            number: {min: 1, max: 15, mode: box}
        row:
          selector:
            number: {min: 1, max: 15, mode: box}
        columns:
          selector:
            number: {min: 1, max: 15, mode: box}
        rows:
          selector:
            number: {min: 1, max: 15, mode: box}
