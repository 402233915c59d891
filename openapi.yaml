openapi: 3.1.0
info:
  title: Toolgate
  description: The service that an AI agent asks before every tool call.
  version: 0.1.0
  license:
    name: Apache-2.0
    identifier: Apache-2.0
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
        decision:
          type: string
          enum:
            - deny
          description: Present on answers from /authorize.
        valid:
          type: boolean
          description: Present, and false, on answers from /tokens/redeem.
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
                      - context_required
                      - invalid_arguments
                      - rule_denied
                      - rule_error
                      - rate_limited
                      - call_replayed
                      - approval_required
                      - approval_invalid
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
                  warnings:
                    type: array
                    items:
                      type: string
                    description: 'With an allow: pass these to the model.'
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
                            - context_required
                            - invalid_arguments
                            - rule_denied
                            - rule_error
                            - rate_limited
                            - call_replayed
                            - approval_required
                            - approval_invalid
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
                        warnings:
                          type: array
                          items:
                            type: string
                          description: 'With an allow: pass these to the model.'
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
                  patterns:
                    type: array
                    items:
                      type: string
                    description: Globs under which further tools are granted.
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
        '503':
          description: Service Unavailable
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
security:
  - jwt: []
