openapi: 3.1.0
info:
  title: Toolgate
  description: The service that an AI agent asks before every tool call.
  version: 0.1.0
  license:
    name: Apache-2.0
    identifier: Apache-2.0
servers:
  - url: /
    description: The service that this document came from.
components:
  securitySchemes:
    jwt:
      type: http
      scheme: bearer
      bearerFormat: JWT
  schemas:
    Problem:
      type: object
      required:
        - type
        - title
        - status
        - detail
        - code
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        detail:
          type: string
          description: The cause, in words.
        code:
          type: string
          description: The cause, for programs.
        field:
          type: string
          description: The part of the request that is at fault.
        retry_after_seconds:
          type: integer
          description: 'With a 429: the same as Retry-After.'
        decision:
          type: string
          enum:
            - deny
          description: Present on answers from /authorize.
        valid:
          type: boolean
          description: Present, and false, on answers from /tokens/redeem.
    Approval:
      type: object
      required:
        - id
        - status
        - url
        - created_at
        - expires_at
        - decision_id
        - principal
        - tool
        - effect
        - arguments_sha256
        - context
        - session_id
        - reasons
        - approvers
        - quorum
        - self
        - max_extension_seconds
        - offers
        - remember_seconds
        - answers
        - can_answer
      properties:
        id:
          type: string
        status:
          type: string
          enum:
            - pending
            - approved
            - rejected
            - expired
            - used
        url:
          type: string
          description: The approval in the console.
        created_at:
          type: string
          format: date-time
          description: When the call was held.
        expires_at:
          type: string
          format: date-time
          description: It must be approved and used before this.
        decision_id:
          type: string
        principal:
          type: object
          required:
            - id
            - issuer
            - roles
          properties:
            id:
              type: string
            issuer:
              type: string
            email:
              type: string
            tenant:
              type: string
            agent:
              type: string
            roles:
              type: array
              items:
                type: string
        tool:
          type: string
        effect:
          type: string
          enum:
            - read
            - write
            - destructive
        risk:
          type: string
          enum:
            - none
            - low
            - medium
            - high
            - critical
        arguments:
          type: object
          additionalProperties: true
          description: Exactly as asked. A list leaves out those over 16 KiB.
        arguments_sha256:
          type: string
        context:
          type: object
          additionalProperties: true
          description: The call's context.
        session_id:
          type: string
        workflow:
          type: string
        reasons:
          type: array
          items:
            type: object
            required:
              - reason
              - message
            properties:
              reason:
                type: string
                enum:
                  - allowed
                  - kill_switch
                  - unknown_tool
                  - insufficient_role
                  - agent_restricted
                  - device_not_compliant
                  - auth_method_required
                  - session_unattributed
                  - session_expired
                  - context_required
                  - invalid_arguments
                  - guard_denied
                  - sensitive_data
                  - obligation_unmet
                  - evidence_unavailable
                  - rule_denied
                  - rule_error
                  - too_complex
                  - prerequisite_missing
                  - memory_denied
                  - trust_degraded
                  - rate_limited
                  - budget_exceeded
                  - call_replayed
                  - approval_required
                  - approval_rejected
                  - approval_invalid
                  - too_many_approvals
                  - service_unavailable
              rule:
                type: string
              message:
                type: string
        approvers:
          type: array
          items:
            type: array
            items:
              type: string
          description: An approver needs one role of each list.
        quorum:
          type: integer
        self:
          type: boolean
          description: Whether the requester may answer.
        max_extension_seconds:
          type: integer
        offers:
          type: array
          items:
            type: object
            required:
              - kind
              - pattern
              - wider
            properties:
              kind:
                type: string
                enum:
                  - command
                  - read
                  - write
                  - host
                  - variable
                  - tool
                  - value
              pattern:
                type: string
                description: As a policy's allow list would have it. For a value, the exact text.
              argument:
                type: string
                description: 'For a value: the argument that holds it.'
              rule:
                type: string
                description: The part of the policy whose hold it lifts.
              wider:
                type: array
                items:
                  type: object
                  required:
                    - kind
                    - pattern
                  properties:
                    kind:
                      type: string
                      enum:
                        - command
                        - read
                        - write
                        - host
                        - variable
                        - tool
                        - value
                    pattern:
                      type: string
                      description: As a policy's allow list would have it. For a value, the exact text.
                    argument:
                      type: string
                      description: 'For a value: the argument that holds it.'
                description: What an approver may choose in its place, narrowest first.
          description: For each hold that can be remembered, the narrowest rule.
        remember_seconds:
          type: integer
          description: How long a grant would last.
        grants:
          type: array
          items:
            type: object
            required:
              - id
              - principal
              - tool
              - kind
              - pattern
              - approval_id
              - approved_by
              - created_at
              - expires_at
              - uses
            properties:
              id:
                type: string
              principal:
                type: object
                required:
                  - id
                  - issuer
                properties:
                  id:
                    type: string
                  issuer:
                    type: string
                  email:
                    type: string
                  tenant:
                    type: string
              tool:
                type: string
              workspace:
                type: string
                description: The context.cwd of the calls that it covers.
              kind:
                type: string
                enum:
                  - command
                  - read
                  - write
                  - host
                  - variable
                  - tool
                  - value
              pattern:
                type: string
                description: As a policy's allow list would have it. For a value, the exact text.
              argument:
                type: string
                description: 'For a value: the argument that holds it.'
              rule:
                type: string
                description: The part of the policy whose hold it lifts.
              approval_id:
                type: string
              approved_by:
                type: array
                items:
                  type: string
              created_at:
                type: string
                format: date-time
                description: When it was made.
              expires_at:
                type: string
                format: date-time
                description: When it ends.
              uses:
                type: integer
                description: How many calls it has let pass.
            description: A remembered answer.
          description: Only in the response to a yes with remember.
        not_remembered_because:
          type: string
          description: Why the same call would be held again.
        answers:
          type: array
          items:
            type: object
            required:
              - by
              - answer
              - time
            properties:
              by:
                type: string
              email:
                type: string
              answer:
                type: string
                enum:
                  - approve
                  - reject
              comment:
                type: string
              extend_seconds:
                type: integer
              remember:
                type: boolean
              time:
                type: string
                format: date-time
                description: When it was given.
        can_answer:
          type: boolean
          description: Whether the caller may answer now.
        cannot_answer_because:
          type: string
      description: A held call.
paths:
  /healthz:
    get:
      operationId: health
      summary: Liveness
      tags:
        - operations
      security: []
      responses:
        '200':
          description: The process answers.
          content:
            application/json:
              schema:
                type: object
                required:
                  - status
                properties:
                  status:
                    type: string
                    const: ok
                description: The process answers.
  /readyz:
    get:
      operationId: readiness
      summary: Readiness
      tags:
        - operations
      security: []
      responses:
        '200':
          description: The replica can decide.
          content:
            application/json:
              schema:
                type: object
                required:
                  - ready
                  - checks
                  - policy_revision
                  - policy_pinned
                  - policy_stale
                properties:
                  ready:
                    type: boolean
                  checks:
                    type: object
                    required:
                      - store
                      - audit
                      - identity
                      - accepting
                    properties:
                      store:
                        type: boolean
                      audit:
                        type: boolean
                      identity:
                        type: boolean
                      accepting:
                        type: boolean
                  policy_revision:
                    type: string
                  policy_pinned:
                    type: boolean
                    description: An admin has rolled back to it.
                  policy_stale:
                    type: boolean
                    description: The policy files were refused, and the last good policy serves.
                description: The replica can decide.
        '503':
          description: It cannot.
          content:
            application/json:
              schema:
                type: object
                required:
                  - ready
                  - checks
                  - policy_revision
                  - policy_pinned
                  - policy_stale
                properties:
                  ready:
                    type: boolean
                  checks:
                    type: object
                    required:
                      - store
                      - audit
                      - identity
                      - accepting
                    properties:
                      store:
                        type: boolean
                      audit:
                        type: boolean
                      identity:
                        type: boolean
                      accepting:
                        type: boolean
                  policy_revision:
                    type: string
                  policy_pinned:
                    type: boolean
                    description: An admin has rolled back to it.
                  policy_stale:
                    type: boolean
                    description: The policy files were refused, and the last good policy serves.
                description: It cannot.
  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics
      tags:
        - operations
      security: []
      responses:
        '200':
          description: The metrics.
          content:
            text/plain:
              schema:
                type: string
  /openapi.yaml:
    get:
      operationId: openapi
      summary: This document
      tags:
        - operations
      security: []
      responses:
        '200':
          description: OpenAPI 3.1.
          content:
            application/yaml:
              schema:
                type: string
  /login:
    get:
      operationId: getLogin
      summary: Find the provider that toolgate login signs in with
      tags:
        - keys
      security: []
      responses:
        '200':
          description: The OpenID Connect provider that people sign in with.
          content:
            application/json:
              schema:
                type: object
                required:
                  - issuer
                  - client_id
                properties:
                  issuer:
                    type: string
                    minLength: 1
                    description: The provider's issuer, exactly as its discovery document gives it.
                  client_id:
                    type: string
                    minLength: 1
                    description: A public (native) client.
                  scope:
                    type: string
                    minLength: 1
                    description: 'Separated by spaces. Default: openid profile email offline_access.'
                  audience:
                    type: string
                    minLength: 1
                    description: The audience parameter, by which Auth0 and others choose the API.
                  resource:
                    type: string
                    minLength: 1
                    description: The resource parameter of RFC 8707.
                  redirect_uri:
                    type: string
                    pattern: ^http://(127\.0\.0\.1|localhost)(:\d{1,5})?(/[\w./-]*)?$
                    description: 'On loopback. With no port, a free one is used. Default: http://127.0.0.1/callback.'
                  authorization_parameters:
                    type: object
                    additionalProperties:
                      type: string
                    description: More parameters for the sign-in page, such as prompt or acr_values.
                  token:
                    type: string
                    enum:
                      - access_token
                      - id_token
                    description: 'Which token the service takes. Default: access_token.'
                additionalProperties: false
                description: The OpenID Connect provider that people sign in with.
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /login/issuers:
    get:
      operationId: listIssuers
      summary: List the issuers that the MCP gateway sends its clients to
      tags:
        - keys
      security: []
      responses:
        '200':
          description: The trusted issuers that a client could sign in with.
          content:
            application/json:
              schema:
                type: object
                required:
                  - issuers
                properties:
                  issuers:
                    type: array
                    items:
                      type: string
                    description: The one that toolgate login uses comes first.
                  scope:
                    type: string
                    description: The scope in the service's login settings.
                description: The trusted issuers that a client could sign in with.
  /console:
    get:
      operationId: console
      summary: The operators' console
      tags:
        - operations
      security: []
      responses:
        '200':
          description: The page.
          content:
            text/html:
              schema:
                type: string
  /authorize:
    post:
      operationId: authorize
      summary: Ask whether a tool call may run
      tags:
        - calls
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - tool
                - arguments
              properties:
                tool:
                  type: string
                  minLength: 1
                  description: The name of the tool.
                  maxLength: 256
                arguments:
                  type:
                    - object
                    - string
                  description: 'The tool''s arguments: an object, or a string that holds one as JSON.'
                  additionalProperties: true
                session_id:
                  type: string
                  minLength: 1
                  description: 'The conversation that this belongs to. Default: "default".'
                  maxLength: 256
                call_id:
                  type: string
                  minLength: 1
                  description: 'Makes a retry safe: the same call with the same id is charged and run once.'
                  maxLength: 256
                approval_id:
                  type: string
                  minLength: 1
                  description: The approval that an earlier escalate named.
                  maxLength: 256
                workflow:
                  type: string
                  minLength: 1
                  description: The workflow that the call is part of, for kill switches and rules.
                  maxLength: 256
                honours:
                  type: array
                  items:
                    type: string
                    minLength: 1
                    description: Such as sandbox or checkpoint.
                    maxLength: 64
                  maxItems: 32
                  description: The obligations that the caller enforces. If given, a call with any other is denied.
                redeem:
                  type: boolean
                  description: 'For a caller that runs the tool itself: an allow is redeemed at once. honours then defaults to none.'
                attempt_id:
                  type: string
                  minLength: 1
                  description: >-
                    With redeem and call_id: random, and sent again only after a lost reply. That retry is then allowed
                    too.
                  maxLength: 256
                dry_run:
                  type: boolean
                  description: Decide, but spend and issue nothing.
                context:
                  type: object
                  additionalProperties: true
                  description: What the harness knows, such as environment, change_ticket, rollback_plan, cwd, cost and model.
              additionalProperties: false
      responses:
        '200':
          description: A decision, whichever way it went.
          content:
            application/json:
              schema:
                type: object
                required:
                  - decision
                  - reason
                  - message
                  - decision_id
                  - policy_revision
                properties:
                  decision:
                    type: string
                    enum:
                      - allow
                      - escalate
                      - deny
                  reason:
                    type: string
                    enum:
                      - allowed
                      - kill_switch
                      - unknown_tool
                      - insufficient_role
                      - agent_restricted
                      - device_not_compliant
                      - auth_method_required
                      - session_unattributed
                      - session_expired
                      - context_required
                      - invalid_arguments
                      - guard_denied
                      - sensitive_data
                      - obligation_unmet
                      - evidence_unavailable
                      - rule_denied
                      - rule_error
                      - too_complex
                      - prerequisite_missing
                      - memory_denied
                      - trust_degraded
                      - rate_limited
                      - budget_exceeded
                      - call_replayed
                      - approval_required
                      - approval_rejected
                      - approval_invalid
                      - too_many_approvals
                      - service_unavailable
                  message:
                    type: string
                    description: For the model and the person.
                  rule:
                    type: string
                    description: The rule, limit, guard or kill switch that decided.
                  decision_id:
                    type: string
                    description: Also stands in the decision's audit event.
                  policy_revision:
                    type: string
                  token:
                    type: string
                    description: 'With an allow: redeem it before running the tool.'
                  expires_at:
                    type: string
                    format: date-time
                    description: When the token expires.
                  redeemed:
                    type: boolean
                    description: 'With an allow, if redeem was asked for: run the tool. There is no token.'
                  obligations:
                    type: object
                    properties:
                      sandbox:
                        type: object
                        properties:
                          mode:
                            type: string
                            enum:
                              - read-only
                              - workspace-write
                            description: 'Whether the workspace can be written. Default: read-only.'
                          network:
                            type: boolean
                            description: 'Whether the network can be reached. Default: false.'
                          memory_mb:
                            type: integer
                            minimum: 1
                            maximum: 16777216
                            description: The most memory.
                          cpu_seconds:
                            type: integer
                            minimum: 1
                            maximum: 16777216
                            description: The most CPU time.
                          processes:
                            type: integer
                            minimum: 1
                            maximum: 4194304
                            description: The most processes.
                          file_size_mb:
                            type: integer
                            minimum: 1
                            maximum: 16777216
                            description: The largest file that may be written.
                          max_output_bytes:
                            type: integer
                            minimum: 1
                            maximum: 268435456
                            description: The most output.
                          readable:
                            type: array
                            items:
                              type: string
                              minLength: 1
                            description: 'Further paths that can be read: absolute, or starting with ~/.'
                          writable:
                            type: array
                            items:
                              type: string
                              minLength: 1
                            description: Further paths that can be written.
                          env:
                            type: array
                            items:
                              type: string
                              minLength: 1
                            description: The names of further environment variables to pass.
                          timeout_seconds:
                            type: number
                        additionalProperties: false
                      checkpoint:
                        type: boolean
                        description: Snapshot the workspace first.
                    description: What the executor must do. One that cannot, or that does not know a key, must not run the tool.
                  warnings:
                    type: array
                    items:
                      type: string
                    description: 'With an allow: pass these to the model.'
                  approval:
                    type: object
                    required:
                      - id
                      - status
                      - expires_at
                      - url
                    properties:
                      id:
                        type: string
                      status:
                        type: string
                        enum:
                          - pending
                          - approved
                      expires_at:
                        type: string
                        format: date-time
                        description: It must be approved and used before this.
                      url:
                        type: string
                        description: The approval in the console.
                    description: 'With an escalate: once it is approved, repeat the call with approval_id.'
                  retry_after_seconds:
                    type: integer
                    description: 'With a deny by a limit: when there is room.'
                description: A decision, whichever way it went.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: Payload Too Large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /authorize/batch:
    post:
      operationId: authorizeBatch
      summary: Ask about several calls, which are decided one by one in order
      tags:
        - calls
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - calls
              properties:
                calls:
                  type: array
                  items:
                    type: object
                    required:
                      - tool
                      - arguments
                    properties:
                      tool:
                        type: string
                        minLength: 1
                        description: The name of the tool.
                        maxLength: 256
                      arguments:
                        type:
                          - object
                          - string
                        description: 'The tool''s arguments: an object, or a string that holds one as JSON.'
                        additionalProperties: true
                      session_id:
                        type: string
                        minLength: 1
                        description: 'The conversation that this belongs to. Default: "default".'
                        maxLength: 256
                      call_id:
                        type: string
                        minLength: 1
                        description: 'Makes a retry safe: the same call with the same id is charged and run once.'
                        maxLength: 256
                      approval_id:
                        type: string
                        minLength: 1
                        description: The approval that an earlier escalate named.
                        maxLength: 256
                      workflow:
                        type: string
                        minLength: 1
                        description: The workflow that the call is part of, for kill switches and rules.
                        maxLength: 256
                      honours:
                        type: array
                        items:
                          type: string
                          minLength: 1
                          description: Such as sandbox or checkpoint.
                          maxLength: 64
                        maxItems: 32
                        description: The obligations that the caller enforces. If given, a call with any other is denied.
                      redeem:
                        type: boolean
                        description: >-
                          For a caller that runs the tool itself: an allow is redeemed at once. honours then defaults to
                          none.
                      attempt_id:
                        type: string
                        minLength: 1
                        description: >-
                          With redeem and call_id: random, and sent again only after a lost reply. That retry is then
                          allowed too.
                        maxLength: 256
                      dry_run:
                        type: boolean
                        description: Decide, but spend and issue nothing.
                      context:
                        type: object
                        additionalProperties: true
                        description: >-
                          What the harness knows, such as environment, change_ticket, rollback_plan, cwd, cost and
                          model.
                    additionalProperties: false
                  maxItems: 100
              additionalProperties: false
      responses:
        '200':
          description: A decision for each call.
          content:
            application/json:
              schema:
                type: object
                required:
                  - decisions
                properties:
                  decisions:
                    type: array
                    items:
                      type: object
                      required:
                        - decision
                        - reason
                        - message
                        - decision_id
                        - policy_revision
                      properties:
                        decision:
                          type: string
                          enum:
                            - allow
                            - escalate
                            - deny
                        reason:
                          type: string
                          enum:
                            - allowed
                            - kill_switch
                            - unknown_tool
                            - insufficient_role
                            - agent_restricted
                            - device_not_compliant
                            - auth_method_required
                            - session_unattributed
                            - session_expired
                            - context_required
                            - invalid_arguments
                            - guard_denied
                            - sensitive_data
                            - obligation_unmet
                            - evidence_unavailable
                            - rule_denied
                            - rule_error
                            - too_complex
                            - prerequisite_missing
                            - memory_denied
                            - trust_degraded
                            - rate_limited
                            - budget_exceeded
                            - call_replayed
                            - approval_required
                            - approval_rejected
                            - approval_invalid
                            - too_many_approvals
                            - service_unavailable
                        message:
                          type: string
                          description: For the model and the person.
                        rule:
                          type: string
                          description: The rule, limit, guard or kill switch that decided.
                        decision_id:
                          type: string
                          description: Also stands in the decision's audit event.
                        policy_revision:
                          type: string
                        token:
                          type: string
                          description: 'With an allow: redeem it before running the tool.'
                        expires_at:
                          type: string
                          format: date-time
                          description: When the token expires.
                        redeemed:
                          type: boolean
                          description: 'With an allow, if redeem was asked for: run the tool. There is no token.'
                        obligations:
                          type: object
                          properties:
                            sandbox:
                              type: object
                              properties:
                                mode:
                                  type: string
                                  enum:
                                    - read-only
                                    - workspace-write
                                  description: 'Whether the workspace can be written. Default: read-only.'
                                network:
                                  type: boolean
                                  description: 'Whether the network can be reached. Default: false.'
                                memory_mb:
                                  type: integer
                                  minimum: 1
                                  maximum: 16777216
                                  description: The most memory.
                                cpu_seconds:
                                  type: integer
                                  minimum: 1
                                  maximum: 16777216
                                  description: The most CPU time.
                                processes:
                                  type: integer
                                  minimum: 1
                                  maximum: 4194304
                                  description: The most processes.
                                file_size_mb:
                                  type: integer
                                  minimum: 1
                                  maximum: 16777216
                                  description: The largest file that may be written.
                                max_output_bytes:
                                  type: integer
                                  minimum: 1
                                  maximum: 268435456
                                  description: The most output.
                                readable:
                                  type: array
                                  items:
                                    type: string
                                    minLength: 1
                                  description: 'Further paths that can be read: absolute, or starting with ~/.'
                                writable:
                                  type: array
                                  items:
                                    type: string
                                    minLength: 1
                                  description: Further paths that can be written.
                                env:
                                  type: array
                                  items:
                                    type: string
                                    minLength: 1
                                  description: The names of further environment variables to pass.
                                timeout_seconds:
                                  type: number
                              additionalProperties: false
                            checkpoint:
                              type: boolean
                              description: Snapshot the workspace first.
                          description: >-
                            What the executor must do. One that cannot, or that does not know a key, must not run the
                            tool.
                        warnings:
                          type: array
                          items:
                            type: string
                          description: 'With an allow: pass these to the model.'
                        approval:
                          type: object
                          required:
                            - id
                            - status
                            - expires_at
                            - url
                          properties:
                            id:
                              type: string
                            status:
                              type: string
                              enum:
                                - pending
                                - approved
                            expires_at:
                              type: string
                              format: date-time
                              description: It must be approved and used before this.
                            url:
                              type: string
                              description: The approval in the console.
                          description: 'With an escalate: once it is approved, repeat the call with approval_id.'
                        retry_after_seconds:
                          type: integer
                          description: 'With a deny by a limit: when there is room.'
                      description: A decision, whichever way it went.
                description: A decision for each call.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: Payload Too Large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /tokens/redeem:
    post:
      operationId: redeemToken
      summary: Spend a token on the call that it was issued for
      tags:
        - calls
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - token
                - tool
                - arguments
              properties:
                token:
                  type: string
                  minLength: 1
                  description: From an allow.
                  maxLength: 4096
                tool:
                  type: string
                  minLength: 1
                  description: The name of the tool.
                  maxLength: 256
                arguments:
                  type:
                    - object
                    - string
                  description: 'The tool''s arguments: an object, or a string that holds one as JSON.'
                  additionalProperties: true
              additionalProperties: false
      responses:
        '200':
          description: 'The token is spent: run the tool.'
          content:
            application/json:
              schema:
                type: object
                required:
                  - valid
                  - decision_id
                properties:
                  valid:
                    type: boolean
                    const: true
                  decision_id:
                    type: string
                  obligations:
                    type: object
                    properties:
                      sandbox:
                        type: object
                        properties:
                          mode:
                            type: string
                            enum:
                              - read-only
                              - workspace-write
                            description: 'Whether the workspace can be written. Default: read-only.'
                          network:
                            type: boolean
                            description: 'Whether the network can be reached. Default: false.'
                          memory_mb:
                            type: integer
                            minimum: 1
                            maximum: 16777216
                            description: The most memory.
                          cpu_seconds:
                            type: integer
                            minimum: 1
                            maximum: 16777216
                            description: The most CPU time.
                          processes:
                            type: integer
                            minimum: 1
                            maximum: 4194304
                            description: The most processes.
                          file_size_mb:
                            type: integer
                            minimum: 1
                            maximum: 16777216
                            description: The largest file that may be written.
                          max_output_bytes:
                            type: integer
                            minimum: 1
                            maximum: 268435456
                            description: The most output.
                          readable:
                            type: array
                            items:
                              type: string
                              minLength: 1
                            description: 'Further paths that can be read: absolute, or starting with ~/.'
                          writable:
                            type: array
                            items:
                              type: string
                              minLength: 1
                            description: Further paths that can be written.
                          env:
                            type: array
                            items:
                              type: string
                              minLength: 1
                            description: The names of further environment variables to pass.
                          timeout_seconds:
                            type: number
                        additionalProperties: false
                      checkpoint:
                        type: boolean
                        description: Snapshot the workspace first.
                    description: What the executor must do. One that cannot, or that does not know a key, must not run the tool.
                description: 'The token is spent: run the tool.'
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Do not run the tool.
          content:
            application/json:
              schema:
                type: object
                required:
                  - valid
                  - reason
                  - message
                properties:
                  valid:
                    type: boolean
                    const: false
                  reason:
                    type: string
                    enum:
                      - token_invalid
                      - token_expired
                      - token_replayed
                      - token_mismatch
                      - kill_switch
                  message:
                    type: string
                description: Do not run the tool.
        '413':
          description: Payload Too Large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /tools:
    get:
      operationId: listTools
      summary: List the tools that the caller may call
      tags:
        - calls
      parameters:
        - schema:
            type: array
            items:
              type: string
              minLength: 1
              description: The name of the tool.
              maxLength: 256
          in: query
          name: name
          required: false
          description: Ask about these tools only. May be repeated.
      responses:
        '200':
          description: What the caller may call now.
          content:
            application/json:
              schema:
                type: object
                required:
                  - tools
                  - patterns
                  - policy_revision
                properties:
                  tools:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - effect
                        - connectors
                        - approval_required
                        - arguments
                      properties:
                        name:
                          type: string
                        description:
                          type: string
                        risk:
                          type: string
                          enum:
                            - none
                            - low
                            - medium
                            - high
                            - critical
                        effect:
                          type: string
                          enum:
                            - read
                            - write
                            - destructive
                        connectors:
                          type: array
                          items:
                            type: string
                        approval_required:
                          type: boolean
                          description: Whether every call needs an approval.
                        arguments:
                          type: object
                          additionalProperties: true
                          description: The JSON Schema of the arguments.
                        rooted_arguments:
                          type: array
                          items:
                            type: object
                            required:
                              - argument
                              - root
                              - is_path
                            properties:
                              argument:
                                type: string
                                description: As a key of guards addresses it.
                              root:
                                type: string
                              is_path:
                                type: boolean
                                description: False if it only holds paths, as a command or a patch does.
                          description: With no context.cwd, their relative paths are judged from this root.
                  patterns:
                    type: array
                    items:
                      type: string
                    description: Globs under which further tools are granted.
                  mcp_methods:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - named
                        - usable
                      properties:
                        name:
                          type: string
                        named:
                          type: boolean
                          description: If the policy does not name it, only kill switches stop it.
                        usable:
                          type: boolean
                          description: Whether the caller may use it now through the MCP gateway.
                    description: Those among the names asked about.
                  policy_revision:
                    type: string
                description: What the caller may call now.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /results:
    post:
      operationId: reportResult
      summary: Report a tool's result, and get it back filtered
      tags:
        - calls
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - tool
                - output
              properties:
                tool:
                  type: string
                  minLength: 1
                  description: The name of the tool.
                  maxLength: 256
                output:
                  description: 'What the tool returned: text, or any JSON.'
                session_id:
                  type: string
                  minLength: 1
                  description: 'The conversation that this belongs to. Default: "default".'
                  maxLength: 256
                decision_id:
                  type: string
                  minLength: 1
                  description: The decision that allowed the call.
                  maxLength: 64
                status:
                  type: string
                  pattern: ^[A-Za-z_]{1,32}$
                  description: '"success" or "ok" if the tool succeeded; else such as "error".'
                cost:
                  type: number
                  minimum: 0
                  maximum: 100000000000000
                  description: What the call really cost.
              additionalProperties: false
      responses:
        '200':
          description: What the model may see.
          content:
            application/json:
              schema:
                type: object
                required:
                  - output
                  - blocked
                  - findings
                properties:
                  output:
                    description: Give the model this, and not the original.
                  blocked:
                    type: boolean
                    description: The whole result was withheld, and output says so.
                  findings:
                    type: array
                    items:
                      type: object
                      required:
                        - type
                        - count
                        - action
                      properties:
                        type:
                          type: string
                        count:
                          type: integer
                        action:
                          type: string
                          enum:
                            - reported
                            - redacted
                            - blocked
                description: What the model may see.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: Payload Too Large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /sessions/{id}/context:
    post:
      operationId: reportContext
      summary: Report what entered the model's context
      tags:
        - calls
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - source
              properties:
                source:
                  type: string
                  minLength: 1
                  description: system_prompt, user_message, tool_output or agent_memory. Any other source taints the session.
                  maxLength: 128
                content:
                  description: Text or JSON. Only digests of its values are kept, unless `audit.user_messages` is set.
                content_hash:
                  type: string
                  minLength: 1
                  description: In place of content, which then vouches for nothing.
                  maxLength: 256
              additionalProperties: false
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 256
          in: path
          name: id
          required: true
          description: 'The conversation that this belongs to. Default: "default".'
      responses:
        '200':
          description: The caller's session of this id.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - tainted
                  - taint
                  - attributed
                properties:
                  id:
                    type: string
                  tainted:
                    type: boolean
                    description: It has taken in untrusted text.
                  taint:
                    type: array
                    items:
                      type: object
                      required:
                        - source
                        - time
                      properties:
                        source:
                          type: string
                          enum:
                            - system_prompt
                            - user_message
                            - tool_output
                            - agent_memory
                            - web_content
                            - retrieved_document
                            - peer_agent
                            - untrusted_tool
                            - tainted_memory
                            - unknown
                        tool:
                          type: string
                        time:
                          type: string
                          format: date-time
                          description: When it first did.
                  attributed:
                    type: boolean
                    description: Context has been reported for it.
                  started_at:
                    type: string
                    format: date-time
                    description: When it was first noted.
                description: The caller's session of this id.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: Payload Too Large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /sessions/{id}:
    get:
      operationId: getSession
      summary: See whether a session is tainted
      tags:
        - calls
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 256
          in: path
          name: id
          required: true
          description: 'The conversation that this belongs to. Default: "default".'
      responses:
        '200':
          description: The caller's session of this id.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - tainted
                  - taint
                  - attributed
                properties:
                  id:
                    type: string
                  tainted:
                    type: boolean
                    description: It has taken in untrusted text.
                  taint:
                    type: array
                    items:
                      type: object
                      required:
                        - source
                        - time
                      properties:
                        source:
                          type: string
                          enum:
                            - system_prompt
                            - user_message
                            - tool_output
                            - agent_memory
                            - web_content
                            - retrieved_document
                            - peer_agent
                            - untrusted_tool
                            - tainted_memory
                            - unknown
                        tool:
                          type: string
                        time:
                          type: string
                          format: date-time
                          description: When it first did.
                  attributed:
                    type: boolean
                    description: Context has been reported for it.
                  started_at:
                    type: string
                    format: date-time
                    description: When it was first noted.
                description: The caller's session of this id.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /evidence/{key}:
    put:
      operationId: putEvidence
      summary: Push a fact for rules to read
      tags:
        - evidence
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - value
              properties:
                value:
                  description: Any JSON but null, up to 256 KiB.
                ttl_seconds:
                  type: integer
                  minimum: 1
                  maximum: 31536000
                  description: Default 3600.
              additionalProperties: false
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 512
          in: query
          name: tenant
          required: false
          description: 'Whose evidence it is. Default: the token''s. Only a token without a tenant may name another.'
        - schema:
            type: string
            minLength: 1
            maxLength: 2048
          in: query
          name: issuer
          required: false
          description: The issuer of that tenant's tokens. The default and the rule are as for tenant.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: path
          name: key
          required: true
          description: Such as accounts/ACC-1. Its slashes may be sent as they are or as %2F.
      responses:
        '200':
          description: Stored, for the callers of this issuer and tenant.
          content:
            application/json:
              schema:
                type: object
                required:
                  - key
                  - issuer
                  - value_sha256
                  - expires_at
                properties:
                  key:
                    type: string
                  issuer:
                    type: string
                  tenant:
                    type: string
                  value_sha256:
                    type: string
                    description: Of the RFC 8785 form of the value, as in the audit event.
                  expires_at:
                    type: string
                    format: date-time
                    description: When the evidence goes missing.
                description: Stored, for the callers of this issuer and tenant.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: Payload Too Large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      operationId: deleteEvidence
      summary: Withdraw a fact
      tags:
        - evidence
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 512
          in: query
          name: tenant
          required: false
          description: 'Whose evidence it is. Default: the token''s. Only a token without a tenant may name another.'
        - schema:
            type: string
            minLength: 1
            maxLength: 2048
          in: query
          name: issuer
          required: false
          description: The issuer of that tenant's tokens. The default and the rule are as for tenant.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: path
          name: key
          required: true
          description: Such as accounts/ACC-1. Its slashes may be sent as they are or as %2F.
      responses:
        '204':
          description: Gone, or never there.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /me:
    get:
      operationId: me
      summary: Who the caller is
      tags:
        - calls
      responses:
        '200':
          description: The caller, as its JWT maps to a principal.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - issuer
                  - roles
                  - delegated
                  - time
                properties:
                  id:
                    type: string
                  issuer:
                    type: string
                  email:
                    type: string
                  tenant:
                    type: string
                  agent:
                    type: string
                  roles:
                    type: array
                    items:
                      type: string
                  delegated:
                    type: boolean
                    description: The token is an agent's.
                  confined:
                    type: boolean
                    description: Strict isolation keeps it to its tenant.
                  time:
                    type: string
                    format: date-time
                    description: This replica's clock.
                description: The caller, as its JWT maps to a principal.
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /me/agent-token:
    post:
      operationId: issueAgentToken
      summary: Exchange the caller's JWT for one that cannot approve or administer
      tags:
        - keys
      responses:
        '200':
          description: A JWT of the same principal that cannot approve or administer.
          content:
            application/json:
              schema:
                type: object
                required:
                  - token
                  - expires_in
                properties:
                  token:
                    type: string
                  expires_in:
                    type: integer
                    description: In seconds.
                description: A JWT of the same principal that cannot approve or administer.
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /approvals:
    get:
      operationId: listApprovals
      summary: List the approvals that the caller asked for, may answer or oversees
      tags:
        - approvals
      parameters:
        - schema:
            type: string
            enum:
              - pending
              - approved
              - rejected
              - expired
              - used
              - all
          in: query
          name: status
          required: false
          description: 'Default: pending.'
        - schema:
            type: integer
            minimum: 1
            maximum: 500
          in: query
          name: limit
          required: false
          description: 'Default: 100.'
        - schema:
            type: string
            pattern: ^\d{1,15}\.[\w.-]{1,128}$
          in: query
          name: cursor
          required: false
          description: The last answer's `next_cursor`.
      responses:
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - approvals
                  - truncated
                properties:
                  approvals:
                    type: array
                    items:
                      $ref: '#/components/schemas/Approval'
                  truncated:
                    type: boolean
                  next_cursor:
                    type: string
                description: Newest first.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /approvals/{id}:
    get:
      operationId: getApproval
      summary: Read an approval, or wait for its answer
      tags:
        - approvals
      parameters:
        - schema:
            type: number
            minimum: 0
            maximum: 300
          in: query
          name: wait
          required: false
          description: Wait up to so many seconds while it is pending.
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        '200':
          description: A held call.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Approval'
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /approvals/{id}/approve:
    post:
      operationId: approve
      summary: Say yes to a held call
      tags:
        - approvals
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                comment:
                  type: string
                  maxLength: 2000
                  description: Audited. With a rejection, the model reads it.
                extend_seconds:
                  type: integer
                  minimum: 1
                  description: Also allow this session's later calls of this tool that are held for the same reasons, for so long.
                remember:
                  type: boolean
                  description: Also store the approval's offers as grants.
                wider:
                  type: array
                  items:
                    type: string
                    maxLength: 600
                  maxItems: 50
                  description: 'With remember: offers to store in place of the narrowest, each as its pattern or as kind:pattern.'
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        '200':
          description: A held call.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Approval'
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /approvals/{id}/reject:
    post:
      operationId: reject
      summary: Say no to a held call, for good
      tags:
        - approvals
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                comment:
                  type: string
                  maxLength: 2000
                  description: Audited. With a rejection, the model reads it.
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        '200':
          description: A held call.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Approval'
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /grants:
    get:
      operationId: listGrants
      summary: List the grants that the caller holds, gave or oversees
      tags:
        - approvals
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 512
          in: query
          name: principal
          required: false
          description: Only the grants of this id or email.
        - schema:
            type: integer
            minimum: 1
            maximum: 500
          in: query
          name: limit
          required: false
          description: 'Default: 100.'
        - schema:
            type: string
            minLength: 1
            maxLength: 64
          in: query
          name: cursor
          required: false
          description: The next_cursor of the page before.
      responses:
        '200':
          description: A principal's grants stand together, oldest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - grants
                properties:
                  grants:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - principal
                        - tool
                        - kind
                        - pattern
                        - approval_id
                        - approved_by
                        - created_at
                        - expires_at
                        - uses
                      properties:
                        id:
                          type: string
                        principal:
                          type: object
                          required:
                            - id
                            - issuer
                          properties:
                            id:
                              type: string
                            issuer:
                              type: string
                            email:
                              type: string
                            tenant:
                              type: string
                        tool:
                          type: string
                        workspace:
                          type: string
                          description: The context.cwd of the calls that it covers.
                        kind:
                          type: string
                          enum:
                            - command
                            - read
                            - write
                            - host
                            - variable
                            - tool
                            - value
                        pattern:
                          type: string
                          description: As a policy's allow list would have it. For a value, the exact text.
                        argument:
                          type: string
                          description: 'For a value: the argument that holds it.'
                        rule:
                          type: string
                          description: The part of the policy whose hold it lifts.
                        approval_id:
                          type: string
                        approved_by:
                          type: array
                          items:
                            type: string
                        created_at:
                          type: string
                          format: date-time
                          description: When it was made.
                        expires_at:
                          type: string
                          format: date-time
                          description: When it ends.
                        uses:
                          type: integer
                          description: How many calls it has let pass.
                      description: A remembered answer.
                  next_cursor:
                    type: string
                description: A principal's grants stand together, oldest first.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /grants/{id}:
    delete:
      operationId: revokeGrant
      summary: Revoke a grant
      tags:
        - approvals
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        '204':
          description: Revoked on every replica.
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/kill-switches:
    post:
      operationId: setKillSwitch
      summary: Stop matching calls, and void their tokens
      tags:
        - kill switches
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - scope
                - reason
              properties:
                scope:
                  type: string
                  enum:
                    - all
                    - writes
                    - tool
                    - connector
                    - user
                    - agent
                    - workflow
                    - session
                    - tenant
                target:
                  type: string
                  minLength: 1
                  description: Which tool (or glob), user id or email, and so on. all and writes take none.
                  maxLength: 512
                reason:
                  type: string
                  minLength: 1
                  description: Shown to the callers that are stopped.
                  maxLength: 1000
                tenant:
                  type: string
                  minLength: 1
                  description: 'Stop only this tenant''s calls. Under strict isolation, default: the token''s.'
                  maxLength: 512
                issuer:
                  type: string
                  minLength: 1
                  description: 'With tenant: only the tenant of this issuer.'
                  maxLength: 2048
                ttl_seconds:
                  type: integer
                  minimum: 1
                  maximum: 315360000
              additionalProperties: false
      responses:
        '201':
          description: A switch that holds on every replica.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - scope
                  - reason
                  - source
                  - warnings
                properties:
                  id:
                    type: string
                  scope:
                    type: string
                    enum:
                      - all
                      - writes
                      - tool
                      - connector
                      - user
                      - agent
                      - workflow
                      - session
                      - tenant
                  target:
                    type: string
                    minLength: 1
                    description: Which tool (or glob), user id or email, and so on. all and writes take none.
                    maxLength: 512
                  reason:
                    type: string
                    minLength: 1
                    description: Shown to the callers that are stopped.
                    maxLength: 1000
                  tenant:
                    type: string
                    minLength: 1
                    description: 'Stop only this tenant''s calls. Under strict isolation, default: the token''s.'
                    maxLength: 512
                  issuer:
                    type: string
                    minLength: 1
                    description: 'With tenant: only the tenant of this issuer.'
                    maxLength: 2048
                  source:
                    type: string
                    enum:
                      - operator
                      - policy
                  author:
                    type: string
                  created_at:
                    type: string
                    format: date-time
                    description: When it was set.
                  expires_at:
                    type: string
                    format: date-time
                    description: When it lifts by itself.
                  warnings:
                    type: array
                    items:
                      type: string
                    description: Such as that it matches nothing. It is on all the same.
                  recent_calls:
                    type: object
                    required:
                      - examined
                      - stopped
                    properties:
                      examined:
                        type: integer
                      stopped:
                        type: integer
                        description: Those that were allowed or held.
                    description: What it would have done to the latest calls on all replicas. Absent if they cannot be read.
                description: A switch that holds on every replica.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    get:
      operationId: listKillSwitches
      summary: List the switches that are on
      tags:
        - kill switches
      responses:
        '200':
          description: Oldest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - kill_switches
                properties:
                  kill_switches:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - scope
                        - reason
                        - source
                      properties:
                        id:
                          type: string
                        scope:
                          type: string
                          enum:
                            - all
                            - writes
                            - tool
                            - connector
                            - user
                            - agent
                            - workflow
                            - session
                            - tenant
                        target:
                          type: string
                          minLength: 1
                          description: Which tool (or glob), user id or email, and so on. all and writes take none.
                          maxLength: 512
                        reason:
                          type: string
                          minLength: 1
                          description: Shown to the callers that are stopped.
                          maxLength: 1000
                        tenant:
                          type: string
                          minLength: 1
                          description: 'Stop only this tenant''s calls. Under strict isolation, default: the token''s.'
                          maxLength: 512
                        issuer:
                          type: string
                          minLength: 1
                          description: 'With tenant: only the tenant of this issuer.'
                          maxLength: 2048
                        source:
                          type: string
                          enum:
                            - operator
                            - policy
                        author:
                          type: string
                        created_at:
                          type: string
                          format: date-time
                          description: When it was set.
                        expires_at:
                          type: string
                          format: date-time
                          description: When it lifts by itself.
                      description: A switch that holds on every replica.
                description: Oldest first.
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/kill-switches/{id}:
    delete:
      operationId: liftKillSwitch
      summary: Lift a switch
      tags:
        - kill switches
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        '204':
          description: Lifted on every replica.
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/keys:
    post:
      operationId: createKey
      summary: Issue a person's or an agent's JWT
      tags:
        - keys
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - sub
              properties:
                sub:
                  type: string
                  minLength: 1
                  description: The caller's id.
                  maxLength: 512
                agent:
                  type: string
                  minLength: 1
                  description: Makes it this agent's key, acting for sub. It cannot approve or administer.
                  maxLength: 512
                roles:
                  type: array
                  items:
                    type: string
                    minLength: 1
                    description: A role.
                    maxLength: 256
                  maxItems: 32
                email:
                  type: string
                  minLength: 1
                  description: The caller's address.
                  maxLength: 512
                tenant:
                  type: string
                  minLength: 1
                  description: 'Default: the admin''s own.'
                  maxLength: 512
                name:
                  type: string
                  minLength: 1
                  description: What it is for, such as a machine or a job.
                  maxLength: 200
                ttl_seconds:
                  type: integer
                  minimum: 1
                  maximum: 31622400
                  description: 'Default: 90 days.'
              additionalProperties: false
      responses:
        '201':
          description: A key that works on every replica.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - sub
                  - status
                  - created_by
                  - created_at
                  - expires_at
                  - token
                properties:
                  id:
                    type: string
                  sub:
                    type: string
                    minLength: 1
                    description: The caller's id.
                    maxLength: 512
                  agent:
                    type: string
                    minLength: 1
                    description: Makes it this agent's key, acting for sub. It cannot approve or administer.
                    maxLength: 512
                  roles:
                    type: array
                    items:
                      type: string
                      minLength: 1
                      description: A role.
                      maxLength: 256
                    maxItems: 32
                  email:
                    type: string
                    minLength: 1
                    description: The caller's address.
                    maxLength: 512
                  tenant:
                    type: string
                    minLength: 1
                    description: 'Default: the admin''s own.'
                    maxLength: 512
                  name:
                    type: string
                    minLength: 1
                    description: What it is for, such as a machine or a job.
                    maxLength: 200
                  status:
                    type: string
                    enum:
                      - active
                      - expired
                      - revoked
                  created_by:
                    type: string
                  created_at:
                    type: string
                    format: date-time
                    description: When it was issued.
                  expires_at:
                    type: string
                    format: date-time
                    description: When it stops working.
                  last_used_at:
                    type: string
                    format: date-time
                    description: To within a minute.
                  revoked_at:
                    type: string
                    format: date-time
                    description: When it was revoked.
                  token:
                    type: string
                    description: The JWT. It is never shown again.
                description: A key that works on every replica.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    get:
      operationId: listKeys
      summary: List the keys, with their last use
      tags:
        - keys
      responses:
        '200':
          description: Oldest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - keys
                properties:
                  keys:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - sub
                        - status
                        - created_by
                        - created_at
                        - expires_at
                      properties:
                        id:
                          type: string
                        sub:
                          type: string
                          minLength: 1
                          description: The caller's id.
                          maxLength: 512
                        agent:
                          type: string
                          minLength: 1
                          description: Makes it this agent's key, acting for sub. It cannot approve or administer.
                          maxLength: 512
                        roles:
                          type: array
                          items:
                            type: string
                            minLength: 1
                            description: A role.
                            maxLength: 256
                          maxItems: 32
                        email:
                          type: string
                          minLength: 1
                          description: The caller's address.
                          maxLength: 512
                        tenant:
                          type: string
                          minLength: 1
                          description: 'Default: the admin''s own.'
                          maxLength: 512
                        name:
                          type: string
                          minLength: 1
                          description: What it is for, such as a machine or a job.
                          maxLength: 200
                        status:
                          type: string
                          enum:
                            - active
                            - expired
                            - revoked
                        created_by:
                          type: string
                        created_at:
                          type: string
                          format: date-time
                          description: When it was issued.
                        expires_at:
                          type: string
                          format: date-time
                          description: When it stops working.
                        last_used_at:
                          type: string
                          format: date-time
                          description: To within a minute.
                        revoked_at:
                          type: string
                          format: date-time
                          description: When it was revoked.
                      description: A key, without its token.
                description: Oldest first.
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/keys/{id}:
    delete:
      operationId: revokeKey
      summary: Revoke a key
      tags:
        - keys
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        '204':
          description: Refused on every replica.
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/policy:
    get:
      operationId: getPolicy
      summary: The loaded policy, by tool
      tags:
        - policy
      responses:
        '200':
          description: The policy that this replica serves.
          content:
            application/json:
              schema:
                type: object
                required:
                  - revision
                  - versions
                  - pinned
                  - files
                  - entries
                  - tools
                  - agents
                properties:
                  revision:
                    type: string
                  versions:
                    type: array
                    items:
                      type: string
                      minLength: 1
                    description: The authors' labels.
                  pinned:
                    type: boolean
                    description: An admin has rolled back to it.
                  files:
                    type: array
                    items:
                      type: string
                      minLength: 1
                    description: Where it was read from.
                  error:
                    type: string
                    description: Why the files now on disk were refused.
                  entries:
                    type: array
                    items:
                      type: object
                      required:
                        - pattern
                        - location
                        - definition
                      properties:
                        pattern:
                          type: string
                        location:
                          type: string
                          description: file:line
                        definition:
                          type: object
                          additionalProperties: true
                          description: As written.
                  tools:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - effect
                        - connectors
                        - granted
                        - entries
                      properties:
                        name:
                          type: string
                        effect:
                          type: string
                          enum:
                            - read
                            - write
                            - destructive
                        risk:
                          type: string
                          enum:
                            - none
                            - low
                            - medium
                            - high
                            - critical
                        connectors:
                          type: array
                          items:
                            type: string
                        granted:
                          type: boolean
                        entries:
                          type: array
                          items:
                            type: integer
                          description: Indexes of the entries that apply.
                  agents:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - location
                        - definition
                      properties:
                        name:
                          type: string
                        location:
                          type: string
                          description: file:line
                        definition:
                          type: object
                          additionalProperties: true
                          description: As written.
                description: The policy that this replica serves.
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/policy/explain:
    post:
      operationId: explain
      summary: Try a call as any principal, and see each check
      tags:
        - policy
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - tool
                - arguments
              properties:
                principal:
                  type: object
                  additionalProperties: true
                  description: 'JWT claims, such as sub and roles. Default: the caller.'
                tool:
                  type: string
                  minLength: 1
                  description: The name of the tool.
                  maxLength: 256
                arguments:
                  type:
                    - object
                    - string
                  description: 'The tool''s arguments: an object, or a string that holds one as JSON.'
                  additionalProperties: true
                context:
                  type: object
                  additionalProperties: true
                  description: What the harness knows, such as environment, change_ticket, rollback_plan, cwd, cost and model.
                session_id:
                  type: string
                  minLength: 1
                  description: 'The conversation that this belongs to. Default: "default".'
                  maxLength: 256
                workflow:
                  type: string
                  minLength: 1
                  description: The workflow that the call is part of, for kill switches and rules.
                  maxLength: 256
              additionalProperties: false
      responses:
        '200':
          description: Nothing was spent or issued.
          content:
            application/json:
              schema:
                type: object
                required:
                  - decision
                  - reason
                  - message
                  - policy_revision
                  - checks
                properties:
                  decision:
                    type: string
                    enum:
                      - allow
                      - escalate
                      - deny
                  reason:
                    type: string
                    enum:
                      - allowed
                      - kill_switch
                      - unknown_tool
                      - insufficient_role
                      - agent_restricted
                      - device_not_compliant
                      - auth_method_required
                      - session_unattributed
                      - session_expired
                      - context_required
                      - invalid_arguments
                      - guard_denied
                      - sensitive_data
                      - obligation_unmet
                      - evidence_unavailable
                      - rule_denied
                      - rule_error
                      - too_complex
                      - prerequisite_missing
                      - memory_denied
                      - trust_degraded
                      - rate_limited
                      - budget_exceeded
                      - call_replayed
                      - approval_required
                      - approval_rejected
                      - approval_invalid
                      - too_many_approvals
                      - service_unavailable
                  message:
                    type: string
                    description: For the model and the person.
                  rule:
                    type: string
                    description: The rule, limit, guard or kill switch that decided.
                  policy_revision:
                    type: string
                  checks:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - outcome
                        - findings
                        - sources
                      properties:
                        name:
                          type: string
                        outcome:
                          type: string
                          enum:
                            - pass
                            - warn
                            - escalate
                            - deny
                            - skipped
                        findings:
                          type: array
                          items:
                            type: object
                            required:
                              - then
                              - reason
                              - message
                            properties:
                              then:
                                type: string
                                enum:
                                  - warn
                                  - escalate
                                  - deny
                              reason:
                                type: string
                                enum:
                                  - allowed
                                  - kill_switch
                                  - unknown_tool
                                  - insufficient_role
                                  - agent_restricted
                                  - device_not_compliant
                                  - auth_method_required
                                  - session_unattributed
                                  - session_expired
                                  - context_required
                                  - invalid_arguments
                                  - guard_denied
                                  - sensitive_data
                                  - obligation_unmet
                                  - evidence_unavailable
                                  - rule_denied
                                  - rule_error
                                  - too_complex
                                  - prerequisite_missing
                                  - memory_denied
                                  - trust_degraded
                                  - rate_limited
                                  - budget_exceeded
                                  - call_replayed
                                  - approval_required
                                  - approval_rejected
                                  - approval_invalid
                                  - too_many_approvals
                                  - service_unavailable
                              message:
                                type: string
                                description: For the model and the person.
                              rule:
                                type: string
                                description: The rule, limit, guard or kill switch that decided.
                              location:
                                type: string
                        sources:
                          type: array
                          items:
                            type: object
                            required:
                              - location
                              - text
                            properties:
                              location:
                                type: string
                              text:
                                type: string
                description: Nothing was spent or issued.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/policy/revisions:
    get:
      operationId: listRevisions
      summary: List the policies that have been loaded
      tags:
        - policy
      responses:
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - revisions
                  - serving
                  - on_disk
                properties:
                  revisions:
                    type: array
                    items:
                      type: object
                      required:
                        - revision
                        - names
                        - versions
                        - first_loaded_at
                      properties:
                        revision:
                          type: string
                        names:
                          type: array
                          items:
                            type: string
                            minLength: 1
                          description: Given by admins.
                        versions:
                          type: array
                          items:
                            type: string
                            minLength: 1
                          description: The authors' labels.
                        first_loaded_at:
                          type: string
                          format: date-time
                          description: When a replica first loaded it.
                  serving:
                    type: string
                  on_disk:
                    type: string
                    description: The revision of this replica's files.
                  pin:
                    type: object
                    required:
                      - revision
                      - author
                      - pinned_at
                    properties:
                      revision:
                        type: string
                      author:
                        type: string
                      reason:
                        type: string
                      pinned_at:
                        type: string
                        format: date-time
                        description: When.
                    description: Every replica serves this revision, whatever its files say.
                description: Newest first.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/policy/revisions/{revision}:
    get:
      operationId: getRevision
      summary: Read a revision's files
      tags:
        - policy
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 128
          in: path
          name: revision
          required: true
          description: A revision's hash or its first characters, its name, or its version label.
      responses:
        '200':
          description: The files as they were first loaded.
          content:
            application/json:
              schema:
                type: object
                required:
                  - revision
                  - names
                  - versions
                  - first_loaded_at
                  - sources
                properties:
                  revision:
                    type: string
                  names:
                    type: array
                    items:
                      type: string
                      minLength: 1
                    description: Given by admins.
                  versions:
                    type: array
                    items:
                      type: string
                      minLength: 1
                    description: The authors' labels.
                  first_loaded_at:
                    type: string
                    format: date-time
                    description: When a replica first loaded it.
                  sources:
                    type: array
                    items:
                      type: object
                      required:
                        - file
                        - text
                      properties:
                        file:
                          type: string
                        text:
                          type: string
                description: The files as they were first loaded.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/policy/revisions/{revision}/rule:
    get:
      operationId: locateRule
      summary: Find a decision's rule in a revision's files
      tags:
        - policy
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 256
          in: query
          name: tool
          required: true
          description: The name of the tool.
        - schema:
            type: string
            minLength: 1
            maxLength: 2048
          in: query
          name: rule
          required: false
          description: A decision's `rule`.
        - schema:
            type: string
            minLength: 1
            maxLength: 128
          in: path
          name: revision
          required: true
          description: A revision's hash or its first characters, its name, or its version label.
      responses:
        '200':
          description: Where it is stated.
          content:
            application/json:
              schema:
                type: object
                required:
                  - exact
                  - sources
                properties:
                  exact:
                    type: boolean
                    description: The rule was found. Otherwise these are the tool's entries.
                  sources:
                    type: array
                    items:
                      type: object
                      required:
                        - file
                        - line
                        - lines
                      properties:
                        file:
                          type: string
                        line:
                          type: integer
                        lines:
                          type: array
                          items:
                            type: string
                description: Where it is stated.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/policy/shadow:
    get:
      operationId: diffShadow
      summary: Compare the shadow policy with the one in service
      tags:
        - policy
      responses:
        '200':
          description: This replica's shadow policy, against the one in service.
          content:
            application/json:
              schema:
                type: object
                required:
                  - changes
                properties:
                  revision:
                    type: string
                    description: Absent if there is none.
                  changes:
                    type: array
                    items:
                      type: object
                      required:
                        - change
                        - path
                        - value
                      properties:
                        change:
                          type: string
                          enum:
                            - removed
                            - added
                        path:
                          type: string
                        value: {}
                description: This replica's shadow policy, against the one in service.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/policy/revisions/{revision}/name:
    put:
      operationId: nameRevision
      summary: Name a revision
      tags:
        - policy
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - name
              properties:
                name:
                  type: string
                  pattern: ^(?![0-9a-f]+$)\w[\w.-]{0,63}$
                  description: Not to be mistaken for a hash.
              additionalProperties: false
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 128
          in: path
          name: revision
          required: true
          description: A revision's hash or its first characters, its name, or its version label.
      responses:
        '200':
          description: The revision.
          content:
            application/json:
              schema:
                type: object
                required:
                  - revision
                  - names
                  - versions
                  - first_loaded_at
                properties:
                  revision:
                    type: string
                  names:
                    type: array
                    items:
                      type: string
                      minLength: 1
                    description: Given by admins.
                  versions:
                    type: array
                    items:
                      type: string
                      minLength: 1
                    description: The authors' labels.
                  first_loaded_at:
                    type: string
                    format: date-time
                    description: When a replica first loaded it.
                description: The revision.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/policy/diff:
    get:
      operationId: diffRevisions
      summary: Compare with another, or the one in service
      tags:
        - policy
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 128
          in: query
          name: from
          required: true
          description: A revision's hash or its first characters, its name, or its version label.
        - schema:
            type: string
            minLength: 1
            maxLength: 128
          in: query
          name: to
          required: false
          description: A revision's hash or its first characters, its name, or its version label.
      responses:
        '200':
          description: What the two say differently.
          content:
            application/json:
              schema:
                type: object
                required:
                  - from
                  - to
                  - changes
                properties:
                  from:
                    type: string
                  to:
                    type: string
                  changes:
                    type: array
                    items:
                      type: object
                      required:
                        - change
                        - path
                        - value
                      properties:
                        change:
                          type: string
                          enum:
                            - removed
                            - added
                        path:
                          type: string
                        value: {}
                description: What the two say differently.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/policy/pin:
    put:
      operationId: pinRevision
      summary: Roll every replica back to a revision
      tags:
        - policy
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - revision
              properties:
                revision:
                  type: string
                  minLength: 1
                  description: A revision's hash or its first characters, its name, or its version label.
                  maxLength: 128
                reason:
                  type: string
                  minLength: 1
                  description: For the audit log.
                  maxLength: 1000
              additionalProperties: false
      responses:
        '200':
          description: Every replica serves this revision, whatever its files say.
          content:
            application/json:
              schema:
                type: object
                required:
                  - revision
                  - author
                  - pinned_at
                properties:
                  revision:
                    type: string
                  author:
                    type: string
                  reason:
                    type: string
                  pinned_at:
                    type: string
                    format: date-time
                    description: When.
                description: Every replica serves this revision, whatever its files say.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      operationId: releasePin
      summary: Release the pin
      tags:
        - policy
      responses:
        '204':
          description: Each replica serves its files again.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/activity:
    get:
      operationId: getActivity
      summary: List recent decisions, and count them over time
      tags:
        - operations
      parameters:
        - schema:
            type: string
            pattern: ^(\w{1,16}(\.\d{1,15}){3})?$
          in: query
          name: after
          required: false
          description: An earlier answer's cursor.
        - schema:
            type: integer
            minimum: 1
            maximum: 1440
          in: query
          name: minutes
          required: false
          description: 'The span of the counts: 60 if absent.'
        - schema:
            type: string
            enum:
              - allow
              - deny
              - escalate
          in: query
          name: decision
          required: false
          description: List only these decisions.
        - schema:
            type: string
            maxLength: 256
          in: query
          name: tool
          required: false
          description: Part of the tool's name, in any case.
        - schema:
            type: string
            maxLength: 256
          in: query
          name: principal
          required: false
          description: Part of the caller's id, in any case.
      responses:
        '200':
          description: The decisions of all replicas, without dry runs. The filters narrow `decisions` only.
          content:
            application/json:
              schema:
                type: object
                required:
                  - cursor
                  - decisions
                  - series
                  - bucket_seconds
                  - top_denied_tools
                  - top_denied_principals
                  - instances
                properties:
                  cursor:
                    type: string
                    description: Pass it as `after`, to any replica, to list only later decisions.
                  decisions:
                    type: array
                    items:
                      type: object
                      required:
                        - decision_id
                        - time
                        - instance
                        - decision
                        - reason
                        - message
                        - tool
                        - principal
                        - session_id
                      properties:
                        decision_id:
                          type: string
                        time:
                          type: string
                          format: date-time
                          description: When it was made.
                        instance:
                          type: string
                        decision:
                          type: string
                          enum:
                            - allow
                            - deny
                            - escalate
                        reason:
                          type: string
                        rule:
                          type: string
                        message:
                          type: string
                        tool:
                          type: string
                        principal:
                          type: string
                        agent:
                          type: string
                        session_id:
                          type: string
                    description: Newest first, at most 200, with long texts cut. Under load, a sample of each kind of decision.
                  series:
                    type: array
                    items:
                      type: object
                      required:
                        - time
                        - allow
                        - deny
                        - escalate
                      properties:
                        time:
                          type: string
                          format: date-time
                          description: When the bucket starts.
                        allow:
                          type: integer
                        deny:
                          type: integer
                        escalate:
                          type: integer
                    description: Exact counts, oldest first. The last bucket is still filling.
                  bucket_seconds:
                    type: integer
                  top_denied_tools:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - count
                      properties:
                        name:
                          type: string
                        count:
                          type: integer
                    description: The ten most denied. Lower bounds, once a replica denies more than 25 names in one bucket.
                  top_denied_principals:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - count
                      properties:
                        name:
                          type: string
                        count:
                          type: integer
                    description: The ten most denied. Lower bounds, once a replica denies more than 25 names in one bucket.
                  instances:
                    type: array
                    items:
                      type: string
                    description: This replica, and those that decided within the span.
                description: The decisions of all replicas, without dry runs. The filters narrow `decisions` only.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/audit:
    get:
      operationId: queryAudit
      summary: Search this replica's audit log, or every replica's
      tags:
        - audit
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: type
          required: false
          description: Event types, with commas.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: decision
          required: false
          description: allow, deny or escalate, with commas.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: reason
          required: false
          description: Reason codes, with commas.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: tool
          required: false
          description: A tool's name, or a glob with *, ? and {a,b}.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: principal
          required: false
          description: The caller's id.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: agent
          required: false
          description: The caller's agent.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: tenant
          required: false
          description: What a tenant did, and what was done to it.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: session_id
          required: false
          description: One session.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: decision_id
          required: false
          description: One decision, with its approval request, redeem and result.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: approval_id
          required: false
          description: One approval, with its answers and decisions.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: trace_id
          required: false
          description: One W3C trace.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: shadow
          required: false
          description: 'A shadow policy''s revision, or any: the calls that it would have decided otherwise.'
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: since
          required: false
          description: 'From this time on: 2026-03-01, 2026-03-01T09:30:00Z, or a while ago, such as 1h.'
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: until
          required: false
          description: Before this time, in the same forms.
        - schema:
            type: integer
            minimum: 0
            maximum: 9007199254740991
          in: query
          name: after
          required: false
          description: Only events after this `seq`. 0 is all that are kept.
        - schema:
            type: string
            minLength: 1
            maxLength: 36
          in: query
          name: after_id
          required: false
          description: The `id` of the event at `after`. A replica whose log differs answers 409.
        - schema:
            type: string
            enum:
              - newest
              - oldest
          in: query
          name: order
          required: false
          description: 'Which come first: `newest`, or with `after`, `oldest`.'
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
          description: 'At most this many: 100 if absent.'
        - schema:
            type: string
            enum:
              - all
          in: query
          name: replicas
          required: false
          description: 'Search every replica''s log, merged by time. Default: only this one''s, unless it has several workers.'
        - schema:
            type: string
            minLength: 1
            maxLength: 8192
          in: query
          name: cursor
          required: false
          description: The last answer's `next_cursor`, with the same filters. Without `replicas`, to the same replica.
      responses:
        '200':
          description: Events of the log. A token with a tenant sees only that tenant's.
          content:
            application/json:
              schema:
                type: object
                required:
                  - events
                properties:
                  events:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A line of the log, exactly.
                  next_cursor:
                    type: string
                    description: Present until the end, even after a short or empty page.
                  unreadable:
                    type: integer
                    description: Missing or damaged lines in the part that was read.
                  unanswered:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - instance
                        - reason
                      properties:
                        id:
                          type: string
                          description: Kept in its data directory, so it outlasts a restart.
                        instance:
                          type: string
                          description: Its name in audit events.
                        reason:
                          type: string
                    description: The replicas whose events are missing from this answer.
                description: Events of the log. A token with a tenant sees only that tenant's.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/audit/stream:
    get:
      operationId: streamAudit
      summary: Follow this replica's audit log
      tags:
        - audit
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: type
          required: false
          description: Event types, with commas.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: decision
          required: false
          description: allow, deny or escalate, with commas.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: reason
          required: false
          description: Reason codes, with commas.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: tool
          required: false
          description: A tool's name, or a glob with *, ? and {a,b}.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: principal
          required: false
          description: The caller's id.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: agent
          required: false
          description: The caller's agent.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: tenant
          required: false
          description: What a tenant did, and what was done to it.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: session_id
          required: false
          description: One session.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: decision_id
          required: false
          description: One decision, with its approval request, redeem and result.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: approval_id
          required: false
          description: One approval, with its answers and decisions.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: trace_id
          required: false
          description: One W3C trace.
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: shadow
          required: false
          description: 'A shadow policy''s revision, or any: the calls that it would have decided otherwise.'
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: since
          required: false
          description: 'From this time on: 2026-03-01, 2026-03-01T09:30:00Z, or a while ago, such as 1h.'
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: until
          required: false
          description: Before this time, in the same forms.
        - schema:
            type: integer
            minimum: 0
            maximum: 9007199254740991
          in: query
          name: after
          required: false
          description: Only events after this `seq`. 0 is all that are kept.
        - schema:
            type: string
            minLength: 1
            maxLength: 36
          in: query
          name: after_id
          required: false
          description: The `id` of the event at `after`. A replica whose log differs answers 409.
        - schema:
            type: string
            pattern: ^\d{0,16}$
          in: header
          name: last-event-id
          required: false
          description: Takes the place of `after`.
      responses:
        '200':
          description: 'Server-sent events: `id` is the `seq`, `data` the line. It ends when the JWT expires.'
          content:
            text/event-stream:
              schema:
                type: string
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/session:
    get:
      operationId: inspectSession
      summary: 'A caller''s session: its taint, and its spend against each limit'
      tags:
        - audit
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 256
          in: query
          name: session_id
          required: true
          description: 'The conversation that this belongs to. Default: "default".'
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: principal
          required: true
          description: The id of the caller whose session it is.
        - schema:
            type: string
            minLength: 1
            maxLength: 2048
          in: query
          name: issuer
          required: false
          description: 'That caller''s issuer. Default: the token''s.'
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: tenant
          required: false
          description: 'That caller''s tenant. Default: the token''s.'
        - schema:
            type: string
            minLength: 1
            maxLength: 1024
          in: query
          name: agent
          required: false
          description: The agent whose limits to show.
      responses:
        '200':
          description: How the session stands now.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - tainted
                  - taint
                  - attributed
                  - budgets
                properties:
                  id:
                    type: string
                  tainted:
                    type: boolean
                    description: It has taken in untrusted text.
                  taint:
                    type: array
                    items:
                      type: object
                      required:
                        - source
                        - time
                      properties:
                        source:
                          type: string
                          enum:
                            - system_prompt
                            - user_message
                            - tool_output
                            - agent_memory
                            - web_content
                            - retrieved_document
                            - peer_agent
                            - untrusted_tool
                            - tainted_memory
                            - unknown
                        tool:
                          type: string
                        time:
                          type: string
                          format: date-time
                          description: When it first did.
                  attributed:
                    type: boolean
                    description: Context has been reported for it.
                  started_at:
                    type: string
                    format: date-time
                    description: When it was first noted.
                  budgets:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - tools
                        - summary
                        - spent
                        - max
                      properties:
                        id:
                          type: string
                        tools:
                          type: string
                          description: The pattern of its entry.
                        summary:
                          type: string
                        spent:
                          type: number
                        max:
                          type: number
                    description: Limits per session, and the caller's others that have been charged.
                description: How the session stands now.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /approvals/{id}/steps:
    get:
      operationId: getApprovalSteps
      summary: What happened in the session just before a held call
      tags:
        - approvals
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        '200':
          description: >-
            The session's last steps before the held call, oldest first. `mentions` names the held call's arguments
            whose values occur in a step. Only an auditor or the requester gets `content` and `arguments`.
          content:
            application/json:
              schema:
                type: object
                required:
                  - steps
                  - taint
                  - unanswered
                properties:
                  steps:
                    type: array
                    items:
                      type: object
                      required:
                        - type
                        - time
                      properties:
                        type:
                          type: string
                          enum:
                            - context
                            - decision
                            - result
                        time:
                          type: string
                          format: date-time
                          description: When it was logged.
                        source:
                          type: string
                        tool:
                          type: string
                        decision:
                          type: string
                        decision_id:
                          type: string
                        status:
                          type: string
                        blocked:
                          type: boolean
                          description: The result was withheld.
                        taint:
                          type: array
                          items:
                            type: string
                        mentions:
                          type: array
                          items:
                            type: string
                        content:
                          type: string
                          description: A user's message, as logged.
                        arguments:
                          type: object
                          additionalProperties: true
                          description: As logged.
                  taint:
                    type: array
                    items:
                      type: object
                      required:
                        - source
                        - time
                      properties:
                        source:
                          type: string
                          enum:
                            - system_prompt
                            - user_message
                            - tool_output
                            - agent_memory
                            - web_content
                            - retrieved_document
                            - peer_agent
                            - untrusted_tool
                            - tainted_memory
                            - unknown
                        tool:
                          type: string
                        time:
                          type: string
                          format: date-time
                          description: When it first did.
                  unanswered:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - instance
                        - reason
                      properties:
                        id:
                          type: string
                          description: Kept in its data directory, so it outlasts a restart.
                        instance:
                          type: string
                          description: Its name in audit events.
                        reason:
                          type: string
                    description: The replicas whose events are missing from this answer.
                description: >-
                  The session's last steps before the held call, oldest first. `mentions` names the held call's
                  arguments whose values occur in a step. Only an auditor or the requester gets `content` and
                  `arguments`.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/replicas:
    get:
      operationId: listReplicas
      summary: The replicas, with their disks and sinks, and the store
      tags:
        - operations
      responses:
        '200':
          description: The replicas and their store.
          content:
            application/json:
              schema:
                type: object
                required:
                  - replicas
                  - store
                properties:
                  replicas:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - instance
                        - state
                        - started_at
                        - seen_at
                        - version
                        - policy_revision
                        - policy_stale
                        - audit
                        - sinks
                      properties:
                        id:
                          type: string
                          description: Kept in its data directory, so it outlasts a restart.
                        instance:
                          type: string
                          description: Its name in audit events.
                        state:
                          type: string
                          enum:
                            - up
                            - silent
                            - stopped
                          description: 'silent: its reports have ceased. stopped: it was shut down.'
                        started_at:
                          type: string
                          format: date-time
                          description: When it last started.
                        seen_at:
                          type: string
                          format: date-time
                          description: When it last reported. The other fields are of that time.
                        version:
                          type: string
                        policy_revision:
                          type: string
                        policy_stale:
                          type: boolean
                          description: Its policy files were refused, and the last good policy serves.
                        audit:
                          type: object
                          required:
                            - writable
                            - bytes
                          properties:
                            writable:
                              type: boolean
                            bytes:
                              type: number
                            capacity:
                              type: number
                              description: '`audit.max_bytes`, or what its disk can hold if less.'
                        sinks:
                          type: array
                          items:
                            type: object
                            required:
                              - name
                              - lag
                              - dead_letters
                            properties:
                              name:
                                type: string
                              lag:
                                type: integer
                                description: Events that it has not yet taken.
                              dead_letters:
                                type: integer
                                description: Events that it refused for good, since the start.
                    description: The one that answers comes first.
                  store:
                    type: object
                    required:
                      - kind
                      - reachable
                    properties:
                      kind:
                        type: string
                        enum:
                          - redis
                          - embedded
                      reachable:
                        type: boolean
                      used_bytes:
                        type: number
                      total_bytes:
                        type: number
                description: The replicas and their store.
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /admin/replicas/{id}:
    delete:
      operationId: forgetReplica
      summary: Stop listing a replica that is gone for good
      tags:
        - operations
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 64
          in: path
          name: id
          required: true
          description: The replica's id.
      responses:
        '204':
          description: Searches no longer name it.
        '400':
          description: Bad Request
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: Unauthorized
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: Forbidden
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Not Found
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: Conflict
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too Many Requests
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /.well-known/authzen-configuration:
    get:
      operationId: getAuthzenConfiguration
      summary: Find the AuthZEN endpoints
      tags:
        - authzen
      security: []
      responses:
        '200':
          description: Addresses under public_url.
          content:
            application/json:
              schema:
                type: object
                required:
                  - policy_decision_point
                  - access_evaluation_endpoint
                  - access_evaluations_endpoint
                properties:
                  policy_decision_point:
                    type: string
                  access_evaluation_endpoint:
                    type: string
                  access_evaluations_endpoint:
                    type: string
                description: Addresses under public_url.
  /access/v1/evaluation:
    post:
      operationId: evaluateAccess
      summary: Ask whether a subject may act on a resource
      tags:
        - authzen
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - subject
                - action
                - resource
              properties:
                subject:
                  type: object
                  required:
                    - type
                    - id
                  properties:
                    type:
                      type: string
                      minLength: 1
                      description: The kind of subject.
                      maxLength: 256
                    id:
                      type: string
                      minLength: 1
                      description: The caller's own id, unless it has the role toolgate:pep.
                      maxLength: 512
                    properties:
                      type: object
                      properties:
                        roles:
                          type:
                            - array
                            - string
                          items:
                            type: string
                        groups:
                          type:
                            - array
                            - string
                          items:
                            type: string
                        amr:
                          type:
                            - array
                            - string
                          items:
                            type: string
                        device_compliant:
                          type: boolean
                      description: Read like a JWT's claims, and only from a toolgate:pep.
                action:
                  type: object
                  required:
                    - name
                  properties:
                    name:
                      type: string
                      minLength: 1
                      description: The tool, or tools/call.
                      maxLength: 256
                    properties:
                      type: object
                      additionalProperties: true
                      description: Rules can read these. For tools/call, arguments holds the arguments.
                resource:
                  type: object
                  required:
                    - type
                    - id
                  properties:
                    type:
                      type: string
                      minLength: 1
                      description: The kind of resource.
                    id:
                      type: string
                      minLength: 1
                      description: For tools/call, the tool.
                    properties:
                      type: object
                      additionalProperties: true
                      description: Rules can read these. For tools/call, arguments holds the arguments.
                context:
                  type: object
                  properties:
                    session_id:
                      type: string
                      minLength: 1
                      description: 'The conversation that this belongs to. Default: "default".'
                      maxLength: 256
                    workflow:
                      type: string
                      minLength: 1
                      description: The workflow that the call is part of.
                      maxLength: 256
                    agent:
                      type: string
                      minLength: 1
                      description: 'From a toolgate:pep: the agent that acts for the subject.'
                      maxLength: 512
                    approval:
                      type: object
                      properties:
                        id:
                          type: string
                          minLength: 1
                          description: The approval to use.
                          maxLength: 256
                    honours:
                      type: array
                      items:
                        type: string
                        minLength: 1
                        description: Such as sandbox or checkpoint.
                        maxLength: 64
                      maxItems: 32
                      description: The obligations that the caller enforces.
                  description: Other fields are the call's context.
      responses:
        '200':
          description: A decision, whichever way it went.
          content:
            application/json:
              schema:
                type: object
                required:
                  - decision
                  - context
                properties:
                  decision:
                    type: boolean
                    description: Whether the action may go ahead.
                  context:
                    type: object
                    properties:
                      evaluation_id:
                        type: string
                        description: The audit event's decision_id.
                      reason:
                        type: string
                        enum:
                          - allowed
                          - kill_switch
                          - unknown_tool
                          - insufficient_role
                          - agent_restricted
                          - device_not_compliant
                          - auth_method_required
                          - session_unattributed
                          - session_expired
                          - context_required
                          - invalid_arguments
                          - guard_denied
                          - sensitive_data
                          - obligation_unmet
                          - evidence_unavailable
                          - rule_denied
                          - rule_error
                          - too_complex
                          - prerequisite_missing
                          - memory_denied
                          - trust_degraded
                          - rate_limited
                          - budget_exceeded
                          - call_replayed
                          - approval_required
                          - approval_rejected
                          - approval_invalid
                          - too_many_approvals
                          - service_unavailable
                      message:
                        type: string
                      rule:
                        type: string
                      policy_revision:
                        type: string
                      warnings:
                        type: array
                        items:
                          type: string
                      obligations:
                        type: object
                        additionalProperties: true
                        description: What the caller must enforce.
                      retry_after_seconds:
                        type: integer
                      approval:
                        type: object
                        required:
                          - id
                          - status
                          - expires_at
                          - url
                          - status_endpoint
                        properties:
                          id:
                            type: string
                          status:
                            type: string
                            enum:
                              - pending
                              - approved
                              - rejected
                              - expired
                              - used
                          expires_at:
                            type: string
                            format: date-time
                            description: It must be approved and used before this.
                          url:
                            type: string
                            description: The approval in the console.
                          status_endpoint:
                            type: string
                            description: Where the caller reads the status.
                        description: Once it is approved, repeat the request with context.approval.id.
                      error:
                        type: object
                        required:
                          - status
                          - message
                        properties:
                          status:
                            type: integer
                          message:
                            type: string
                description: A decision, whichever way it went.
        '400':
          description: Bad Request
          content:
            application/json:
              schema:
                type: string
                description: Bad Request
        '401':
          description: Unauthorized
          content:
            application/json:
              schema:
                type: string
                description: Unauthorized
        '403':
          description: Forbidden
          content:
            application/json:
              schema:
                type: string
                description: Forbidden
        '429':
          description: Too Many Requests
          content:
            application/json:
              schema:
                type: string
                description: Too Many Requests
        '500':
          description: Internal Server Error
          content:
            application/json:
              schema:
                type: string
                description: Internal Server Error
  /access/v1/evaluations:
    post:
      operationId: evaluateAccessBatch
      summary: Ask several AuthZEN questions, which are decided one by one in order
      tags:
        - authzen
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                subject:
                  type: object
                  properties:
                    type:
                      type: string
                      minLength: 1
                      description: The kind of subject.
                      maxLength: 256
                    id:
                      type: string
                      minLength: 1
                      description: The caller's own id, unless it has the role toolgate:pep.
                      maxLength: 512
                    properties:
                      type: object
                      properties:
                        roles:
                          type:
                            - array
                            - string
                          items:
                            type: string
                        groups:
                          type:
                            - array
                            - string
                          items:
                            type: string
                        amr:
                          type:
                            - array
                            - string
                          items:
                            type: string
                        device_compliant:
                          type: boolean
                      description: Read like a JWT's claims, and only from a toolgate:pep.
                action:
                  type: object
                  properties:
                    name:
                      type: string
                      minLength: 1
                      description: The tool, or tools/call.
                      maxLength: 256
                    properties:
                      type: object
                      additionalProperties: true
                      description: Rules can read these. For tools/call, arguments holds the arguments.
                resource:
                  type: object
                  properties:
                    type:
                      type: string
                      minLength: 1
                      description: The kind of resource.
                    id:
                      type: string
                      minLength: 1
                      description: For tools/call, the tool.
                    properties:
                      type: object
                      additionalProperties: true
                      description: Rules can read these. For tools/call, arguments holds the arguments.
                context:
                  type: object
                  properties:
                    session_id:
                      type: string
                      minLength: 1
                      description: 'The conversation that this belongs to. Default: "default".'
                      maxLength: 256
                    workflow:
                      type: string
                      minLength: 1
                      description: The workflow that the call is part of.
                      maxLength: 256
                    agent:
                      type: string
                      minLength: 1
                      description: 'From a toolgate:pep: the agent that acts for the subject.'
                      maxLength: 512
                    approval:
                      type: object
                      properties:
                        id:
                          type: string
                          minLength: 1
                          description: The approval to use.
                          maxLength: 256
                    honours:
                      type: array
                      items:
                        type: string
                        minLength: 1
                        description: Such as sandbox or checkpoint.
                        maxLength: 64
                      maxItems: 32
                      description: The obligations that the caller enforces.
                  description: Other fields are the call's context.
                evaluations:
                  type: array
                  items:
                    type: object
                    properties:
                      subject:
                        type: object
                        properties:
                          type:
                            type: string
                            minLength: 1
                            description: The kind of subject.
                            maxLength: 256
                          id:
                            type: string
                            minLength: 1
                            description: The caller's own id, unless it has the role toolgate:pep.
                            maxLength: 512
                          properties:
                            type: object
                            properties:
                              roles:
                                type:
                                  - array
                                  - string
                                items:
                                  type: string
                              groups:
                                type:
                                  - array
                                  - string
                                items:
                                  type: string
                              amr:
                                type:
                                  - array
                                  - string
                                items:
                                  type: string
                              device_compliant:
                                type: boolean
                            description: Read like a JWT's claims, and only from a toolgate:pep.
                      action:
                        type: object
                        properties:
                          name:
                            type: string
                            minLength: 1
                            description: The tool, or tools/call.
                            maxLength: 256
                          properties:
                            type: object
                            additionalProperties: true
                            description: Rules can read these. For tools/call, arguments holds the arguments.
                      resource:
                        type: object
                        properties:
                          type:
                            type: string
                            minLength: 1
                            description: The kind of resource.
                          id:
                            type: string
                            minLength: 1
                            description: For tools/call, the tool.
                          properties:
                            type: object
                            additionalProperties: true
                            description: Rules can read these. For tools/call, arguments holds the arguments.
                      context:
                        type: object
                        properties:
                          session_id:
                            type: string
                            minLength: 1
                            description: 'The conversation that this belongs to. Default: "default".'
                            maxLength: 256
                          workflow:
                            type: string
                            minLength: 1
                            description: The workflow that the call is part of.
                            maxLength: 256
                          agent:
                            type: string
                            minLength: 1
                            description: 'From a toolgate:pep: the agent that acts for the subject.'
                            maxLength: 512
                          approval:
                            type: object
                            properties:
                              id:
                                type: string
                                minLength: 1
                                description: The approval to use.
                                maxLength: 256
                          honours:
                            type: array
                            items:
                              type: string
                              minLength: 1
                              description: Such as sandbox or checkpoint.
                              maxLength: 64
                            maxItems: 32
                            description: The obligations that the caller enforces.
                        description: Other fields are the call's context.
                  maxItems: 100
                options:
                  type: object
                  properties:
                    evaluations_semantic:
                      type: string
                      enum:
                        - execute_all
                        - deny_on_first_deny
                        - permit_on_first_permit
      responses:
        '200':
          description: The decisions in order, or a single one if the request listed no evaluations.
          content:
            application/json:
              schema:
                type: object
                properties:
                  evaluations:
                    type: array
                    items:
                      type: object
                      required:
                        - decision
                        - context
                      properties:
                        decision:
                          type: boolean
                          description: Whether the action may go ahead.
                        context:
                          type: object
                          properties:
                            evaluation_id:
                              type: string
                              description: The audit event's decision_id.
                            reason:
                              type: string
                              enum:
                                - allowed
                                - kill_switch
                                - unknown_tool
                                - insufficient_role
                                - agent_restricted
                                - device_not_compliant
                                - auth_method_required
                                - session_unattributed
                                - session_expired
                                - context_required
                                - invalid_arguments
                                - guard_denied
                                - sensitive_data
                                - obligation_unmet
                                - evidence_unavailable
                                - rule_denied
                                - rule_error
                                - too_complex
                                - prerequisite_missing
                                - memory_denied
                                - trust_degraded
                                - rate_limited
                                - budget_exceeded
                                - call_replayed
                                - approval_required
                                - approval_rejected
                                - approval_invalid
                                - too_many_approvals
                                - service_unavailable
                            message:
                              type: string
                            rule:
                              type: string
                            policy_revision:
                              type: string
                            warnings:
                              type: array
                              items:
                                type: string
                            obligations:
                              type: object
                              additionalProperties: true
                              description: What the caller must enforce.
                            retry_after_seconds:
                              type: integer
                            approval:
                              type: object
                              required:
                                - id
                                - status
                                - expires_at
                                - url
                                - status_endpoint
                              properties:
                                id:
                                  type: string
                                status:
                                  type: string
                                  enum:
                                    - pending
                                    - approved
                                    - rejected
                                    - expired
                                    - used
                                expires_at:
                                  type: string
                                  format: date-time
                                  description: It must be approved and used before this.
                                url:
                                  type: string
                                  description: The approval in the console.
                                status_endpoint:
                                  type: string
                                  description: Where the caller reads the status.
                              description: Once it is approved, repeat the request with context.approval.id.
                            error:
                              type: object
                              required:
                                - status
                                - message
                              properties:
                                status:
                                  type: integer
                                message:
                                  type: string
                      description: A decision, whichever way it went.
                  decision:
                    type: boolean
                    description: Whether the action may go ahead.
                  context:
                    type: object
                    properties:
                      evaluation_id:
                        type: string
                        description: The audit event's decision_id.
                      reason:
                        type: string
                        enum:
                          - allowed
                          - kill_switch
                          - unknown_tool
                          - insufficient_role
                          - agent_restricted
                          - device_not_compliant
                          - auth_method_required
                          - session_unattributed
                          - session_expired
                          - context_required
                          - invalid_arguments
                          - guard_denied
                          - sensitive_data
                          - obligation_unmet
                          - evidence_unavailable
                          - rule_denied
                          - rule_error
                          - too_complex
                          - prerequisite_missing
                          - memory_denied
                          - trust_degraded
                          - rate_limited
                          - budget_exceeded
                          - call_replayed
                          - approval_required
                          - approval_rejected
                          - approval_invalid
                          - too_many_approvals
                          - service_unavailable
                      message:
                        type: string
                      rule:
                        type: string
                      policy_revision:
                        type: string
                      warnings:
                        type: array
                        items:
                          type: string
                      obligations:
                        type: object
                        additionalProperties: true
                        description: What the caller must enforce.
                      retry_after_seconds:
                        type: integer
                      approval:
                        type: object
                        required:
                          - id
                          - status
                          - expires_at
                          - url
                          - status_endpoint
                        properties:
                          id:
                            type: string
                          status:
                            type: string
                            enum:
                              - pending
                              - approved
                              - rejected
                              - expired
                              - used
                          expires_at:
                            type: string
                            format: date-time
                            description: It must be approved and used before this.
                          url:
                            type: string
                            description: The approval in the console.
                          status_endpoint:
                            type: string
                            description: Where the caller reads the status.
                        description: Once it is approved, repeat the request with context.approval.id.
                      error:
                        type: object
                        required:
                          - status
                          - message
                        properties:
                          status:
                            type: integer
                          message:
                            type: string
                description: The decisions in order, or a single one if the request listed no evaluations.
        '400':
          description: Bad Request
          content:
            application/json:
              schema:
                type: string
                description: Bad Request
        '401':
          description: Unauthorized
          content:
            application/json:
              schema:
                type: string
                description: Unauthorized
        '403':
          description: Forbidden
          content:
            application/json:
              schema:
                type: string
                description: Forbidden
        '429':
          description: Too Many Requests
          content:
            application/json:
              schema:
                type: string
                description: Too Many Requests
        '500':
          description: Internal Server Error
          content:
            application/json:
              schema:
                type: string
                description: Internal Server Error
  /access/v1/approvals/{id}:
    get:
      operationId: getAccessApproval
      summary: Read the status of the approval that an evaluation named, or wait for its answer
      tags:
        - authzen
      parameters:
        - schema:
            type: number
            minimum: 0
            maximum: 300
          in: query
          name: wait
          required: false
          description: Seconds, while it is pending.
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        '200':
          description: Once it is approved, repeat the request with context.approval.id.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - status
                  - expires_at
                  - url
                  - status_endpoint
                properties:
                  id:
                    type: string
                  status:
                    type: string
                    enum:
                      - pending
                      - approved
                      - rejected
                      - expired
                      - used
                  expires_at:
                    type: string
                    format: date-time
                    description: It must be approved and used before this.
                  url:
                    type: string
                    description: The approval in the console.
                  status_endpoint:
                    type: string
                    description: Where the caller reads the status.
                description: Once it is approved, repeat the request with context.approval.id.
        '400':
          description: Bad Request
          content:
            application/json:
              schema:
                type: string
                description: Bad Request
        '401':
          description: Unauthorized
          content:
            application/json:
              schema:
                type: string
                description: Unauthorized
        '404':
          description: Not Found
          content:
            application/json:
              schema:
                type: string
                description: Not Found
        '429':
          description: Too Many Requests
          content:
            application/json:
              schema:
                type: string
                description: Too Many Requests
        '500':
          description: Internal Server Error
          content:
            application/json:
              schema:
                type: string
                description: Internal Server Error
  /hooks/claude-code:
    post:
      operationId: answerClaudeCodeHook
      summary: Answer a hook event of claude-code
      tags:
        - hooks
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - hook_event_name
                - session_id
              properties:
                hook_event_name:
                  type: string
                  minLength: 1
                  description: The agent's name for its prompt, before-tool or after-tool event.
                  maxLength: 64
                session_id:
                  type: string
                  minLength: 1
                  description: The agent's session, which is also Toolgate's.
                  maxLength: 256
                cwd:
                  type: string
                  minLength: 1
                  description: The folder that the agent is in.
                  maxLength: 4096
                permission_mode:
                  type: string
                prompt:
                  type: string
                  description: 'With a prompt event: the user''s message.'
                tool_name:
                  type: string
                  minLength: 1
                  description: The name of the tool.
                  maxLength: 256
                tool_input:
                  type: object
                  additionalProperties: true
                  description: The tool's arguments.
                tool_use_id:
                  type: string
                  minLength: 1
                  description: Used as call_id.
                  maxLength: 256
                tool_response:
                  description: 'With an after-tool event: the result.'
                error:
                  description: 'With a failure event: what went wrong.'
                mcp_context:
                  description: 'From Gemini CLI and OpenCode: server_name and tool_name.'
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 4096
          in: query
          name: workspace
          required: false
          description: 'The project''s folder. Default: the session''s first cwd.'
        - schema:
            type: boolean
          in: query
          name: ask
          required: false
          description: 'Leave to the agent''s own prompt what the caller may approve alone. Default: true, but false in auto mode.'
        - schema:
            type: boolean
          in: query
          name: skip_prompts
          required: false
          description: 'An allow skips the agent''s own prompt. Default: false.'
      responses:
        '200':
          description: The hook's output, in the agent's own shape. Every failure is a block.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: true
                description: The hook's output, in the agent's own shape. Every failure is a block.
  /hooks/codex:
    post:
      operationId: answerCodexHook
      summary: Answer a hook event of codex
      tags:
        - hooks
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - hook_event_name
                - session_id
              properties:
                hook_event_name:
                  type: string
                  minLength: 1
                  description: The agent's name for its prompt, before-tool or after-tool event.
                  maxLength: 64
                session_id:
                  type: string
                  minLength: 1
                  description: The agent's session, which is also Toolgate's.
                  maxLength: 256
                cwd:
                  type: string
                  minLength: 1
                  description: The folder that the agent is in.
                  maxLength: 4096
                permission_mode:
                  type: string
                prompt:
                  type: string
                  description: 'With a prompt event: the user''s message.'
                tool_name:
                  type: string
                  minLength: 1
                  description: The name of the tool.
                  maxLength: 256
                tool_input:
                  type: object
                  additionalProperties: true
                  description: The tool's arguments.
                tool_use_id:
                  type: string
                  minLength: 1
                  description: Used as call_id.
                  maxLength: 256
                tool_response:
                  description: 'With an after-tool event: the result.'
                error:
                  description: 'With a failure event: what went wrong.'
                mcp_context:
                  description: 'From Gemini CLI and OpenCode: server_name and tool_name.'
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 4096
          in: query
          name: workspace
          required: false
          description: 'The project''s folder. Default: the session''s first cwd.'
      responses:
        '200':
          description: The hook's output, in the agent's own shape. Every failure is a block.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: true
                description: The hook's output, in the agent's own shape. Every failure is a block.
  /hooks/gemini:
    post:
      operationId: answerGeminiHook
      summary: Answer a hook event of gemini
      tags:
        - hooks
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - hook_event_name
                - session_id
              properties:
                hook_event_name:
                  type: string
                  minLength: 1
                  description: The agent's name for its prompt, before-tool or after-tool event.
                  maxLength: 64
                session_id:
                  type: string
                  minLength: 1
                  description: The agent's session, which is also Toolgate's.
                  maxLength: 256
                cwd:
                  type: string
                  minLength: 1
                  description: The folder that the agent is in.
                  maxLength: 4096
                permission_mode:
                  type: string
                prompt:
                  type: string
                  description: 'With a prompt event: the user''s message.'
                tool_name:
                  type: string
                  minLength: 1
                  description: The name of the tool.
                  maxLength: 256
                tool_input:
                  type: object
                  additionalProperties: true
                  description: The tool's arguments.
                tool_use_id:
                  type: string
                  minLength: 1
                  description: Used as call_id.
                  maxLength: 256
                tool_response:
                  description: 'With an after-tool event: the result.'
                error:
                  description: 'With a failure event: what went wrong.'
                mcp_context:
                  description: 'From Gemini CLI and OpenCode: server_name and tool_name.'
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 4096
          in: query
          name: workspace
          required: false
          description: 'The project''s folder. Default: the session''s first cwd.'
      responses:
        '200':
          description: The hook's output, in the agent's own shape. Every failure is a block.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: true
                description: The hook's output, in the agent's own shape. Every failure is a block.
  /hooks/opencode:
    post:
      operationId: answerOpenCodeHook
      summary: Answer a hook event of opencode
      tags:
        - hooks
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - hook_event_name
                - session_id
              properties:
                hook_event_name:
                  type: string
                  minLength: 1
                  description: The agent's name for its prompt, before-tool or after-tool event.
                  maxLength: 64
                session_id:
                  type: string
                  minLength: 1
                  description: The agent's session, which is also Toolgate's.
                  maxLength: 256
                cwd:
                  type: string
                  minLength: 1
                  description: The folder that the agent is in.
                  maxLength: 4096
                permission_mode:
                  type: string
                prompt:
                  type: string
                  description: 'With a prompt event: the user''s message.'
                tool_name:
                  type: string
                  minLength: 1
                  description: The name of the tool.
                  maxLength: 256
                tool_input:
                  type: object
                  additionalProperties: true
                  description: The tool's arguments.
                tool_use_id:
                  type: string
                  minLength: 1
                  description: Used as call_id.
                  maxLength: 256
                tool_response:
                  description: 'With an after-tool event: the result.'
                error:
                  description: 'With a failure event: what went wrong.'
                mcp_context:
                  description: 'From Gemini CLI and OpenCode: server_name and tool_name.'
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 4096
          in: query
          name: workspace
          required: false
          description: 'The project''s folder. Default: the session''s first cwd.'
      responses:
        '200':
          description: The hook's output, in the agent's own shape. Every failure is a block.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: true
                description: The hook's output, in the agent's own shape. Every failure is a block.
security:
  - jwt: []
