/** The caller, as its verified JWT describes it. */
export interface Principal {
  /** The token's `iss`. With `tenant` and `id` it keeps one caller's state apart from another's. */
  issuer: string;
  id: string;
  email?: string;
  /** Roles and groups together, and the service roles that they map to. */
  roles: readonly string[];
  /** The issuer left the groups out because there were too many: `roles` may be short. */
  rolesIncomplete?: boolean;
  /** The acting agent, else the OAuth client. */
  agent?: string;
  /** The token has an `act` claim: an agent holds it, so it never approves or administers. */
  delegated: boolean;
  tenant?: string;
  deviceCompliant: boolean;
  authMethods: readonly string[];
  claims: Readonly<Record<string, unknown>>;
}

export const SERVICE_ROLES = [
  'toolgate:admin',
  'toolgate:auditor',
  'toolgate:approver',
  'toolgate:evidence',
  'toolgate:executor',
  'toolgate:pep',
] as const;

export type ServiceRole = (typeof SERVICE_ROLES)[number];
