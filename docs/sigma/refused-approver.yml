title: Toolgate Refused an Approver
id: c2960f11-e537-41f2-9bc2-457849d0acf3
status: experimental
description: The requester, an agent, or someone without the role or from another tenant tried to answer a held call.
logsource:
  product: toolgate
  service: audit
detection:
  selection:
    type: approval_refused
  filter_entitled:
    message|startswith:
      - 'This approval is '
      - 'You have answered'
      - 'extend_seconds:'
  condition: selection and not filter_entitled
fields: [principal.id, requester.id, tool, approval_id, message]
falsepositives:
  - A requester who tries to approve or withdraw their own call
level: high
