title: Toolgate Denied a Tool Call
id: 008148cd-b7bd-4d73-9375-2c79ee419de4
name: toolgate_denial
status: experimental
description: One denial. It is counted by the correlation below and raises no alert itself.
logsource:
  product: toolgate
  service: audit
detection:
  selection:
    type: decision
    decision: deny
  filter_dry_run:
    dry_run: true
  condition: selection and not filter_dry_run
level: informational
---
title: Toolgate Denied One Caller Repeatedly
id: b70dc918-763e-41c9-96ac-878954035788
status: experimental
description: Ten denials for one caller in five minutes, as when a hijacked agent looks for a way round the policy.
correlation:
  type: event_count
  rules: [toolgate_denial]
  group-by: [principal.issuer, principal.id]
  timespan: 5m
  condition:
    gte: 10
falsepositives:
  - An agent that retries against a rate limit or a kill switch
  - A policy change that took away a tool still in use
level: medium
