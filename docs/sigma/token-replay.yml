title: Toolgate Execution Token Replayed
id: ce191864-9e12-4e6b-a532-dcbafbe0304e
status: experimental
description: A single-use token was presented again. The second use was refused, but the token may have been copied.
logsource:
  product: toolgate
  service: audit
detection:
  selection:
    type: redeem
    reason: token_replayed
  condition: selection
fields: [principal.id, issued_to, tool, decision_id]
falsepositives:
  - An executor that retries after losing the first answer
level: high
