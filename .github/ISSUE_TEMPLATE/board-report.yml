name: Board report
description: Tell us how Signboard did on a real board, even if all went well.
labels: [board report]
body:
  - type: input
    id: board
    attributes:
      label: Which board is it, and how is it connected?
      description: The model on its label, and the adapter or gateway.
    validations: {required: true}
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics
      description: >-
        Run "Test this board" in the board's options. Then choose "Download diagnostics" on its
        device page, and drop the file here. It has your answers and any replies that Signboard
        could not read, and no texts, hosts or passwords.
    validations: {required: true}
  - type: textarea
    id: seen
    attributes:
      label: What happened where you answered "Something else"?
