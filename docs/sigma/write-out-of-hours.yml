title: Toolgate Allowed a Write Out of Hours
id: f6759c11-5788-4b5e-8e29-71967b02e296
status: experimental
description: A tool that writes or destroys was allowed between 19:00 and 07:00 UTC. Set the hours to your own.
logsource:
  product: toolgate
  service: audit
detection:
  selection:
    type: decision
    decision: allow
    effect: [write, destructive]
    time|re: 'T(19|2[0-3]|0[0-6]):'
  filter_dry_run:
    dry_run: true
  condition: selection and not filter_dry_run
fields: [principal.id, tool, decision_id]
falsepositives:
  - Scheduled agents, on-call work and staff in other time zones
level: low
