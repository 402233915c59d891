title: Toolgate Kill Switch Set or Lifted
id: c826ec7b-4da0-45b7-ac99-e744b2225d71
status: experimental
description: An operator stopped calls, or let stopped calls through again.
logsource:
  product: toolgate
  service: audit
detection:
  selection:
    type:
      - kill_switch_set
      - kill_switch_lifted
  condition: selection
fields: [principal.id, kill_switch.scope, kill_switch.target, kill_switch.reason]
falsepositives:
  - Incident response and drills
level: medium
