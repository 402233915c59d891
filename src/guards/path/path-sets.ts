// Named sets of path patterns, which a list can use as one pattern, such as `$secrets`.

export interface PathSet {
  patterns: readonly string[];
  /** Names made of everyday words. A search for `*config*` is not aimed at them. */
  wholeNames?: readonly string[];
  except?: readonly string[];
  /** It holds in each git worktree under `.worktrees` or `.claude/worktrees` as it does at the root. */
  inWorktrees?: boolean;
  /** Its files usually lie in the root, so any glob that can match one there hits it, as `*.md` does. */
  crowdsRoot?: boolean;
  /** It also holds the backups and compressed copies of its files, such as `a.pem.bak`. */
  withCopies?: boolean;
}

const words = (text: string): string[] => text.trim().split(/\s+/);

export const SECRETS = '$secrets';

export const PATH_SETS: ReadonlyMap<string, PathSet> = new Map(
  Object.entries({
    [SECRETS]: {
      patterns: words(`
        **/.env **/.env.* **/.env-* **/.env_* **/*.env **/.{envrc,flaskenv,secrets,dev.vars,dev.vars.*}
        **/*.{pem,key,p8,p12,pfx,ppk,jks,keystore,kdbx,tfstate,tfvars} **/id_{rsa,dsa,ecdsa,ed25519}
        **/.{ssh,aws,azure,gnupg,kube,toolgate,toolgate-jwt,password-store} **/_netrc
        **/.{netrc,npmrc,pypirc,pgpass,my.cnf,htpasswd,git-credentials,vault-token,dockercfg,s3cfg,boto,terraformrc}
        **/{credentials,secrets}.{json,yaml,yml,toml} **/.{cargo,gem}/credentials* **/.sentryclirc
        ~/.docker ~/.terraform.d ~/.config/{gh,glab-cli,gcloud,op,rclone,sops,toolgate} ~/.local/state/toolgate
        ~/.{m2/settings.xml,gradle/gradle.properties,yarnrc.yml,composer/auth.json} ~/.*_history ~/Library/Keychains
        ~/.claude.json ~/.claude/.credentials.json ~/.codex/auth.json ~/.local/share/opencode/{auth,mcp-auth}.json
        ~/.gemini/{oauth_creds,mcp-oauth-tokens}.json ~/AppData/*/{toolgate,gcloud}
        /etc/{shadow,gshadow} /proc/**/environ /run/secrets /var/run/secrets`),
      wholeNames: words(`
        **/{kubeconfig,*.kubeconfig,local.settings.json,*.tfstate.backup,*.tfvars.json}
        **/{service-account,service_account,serviceAccountKey,client_secret}*.json
        **/{.env~,.vault_pass,.vault_pass.txt,.vault-password,secrets.properties,*.ovpn} **/.docker/config.json
        **/id_{rsa,dsa,ecdsa,ed25519}{_,-}* /{private/,}tmp/krb5cc_*
        **/.{secret,token,envrc.local,Renviron,authinfo,htdigest,mylogin.cnf,databrickscfg,runtimeconfig.json}
        **/{.,*-,*_}credentials.json **/credentials.{csv,txt} **/*firebase-adminsdk*.json **/{.,}rclone.conf
        **/{.secrets,secrets.*}.{json,yaml,yml,toml} **/{secrets.txt,*.secret,*.secret.exs} **/.kamal/secrets*
        **/{key,keystore,signing}.properties **/{cypress,*.private}.env.json **/{wp-config.php,env.local}
        {auth,token,secret}.json secrets/*.txt`),
      except: words(`
        **/.{env,env.*,envrc,dev.vars}.{example,sample,template,dist} **/.env{-,_}{example,sample} **/id_*.pub
        **/{,.,*.}{example,sample,template}.env **/secrets.{example,sample,template,schema}.{json,yaml,yml,toml}`),
      withCopies: true,
    },
    $steering: {
      patterns: words(`
        **/.git .{husky,githooks,lefthook} .pre-commit-config.{yaml,yml} {.,}lefthook{,-local}.{yml,yaml,toml,json}
        .{github,gitlab,circleci,buildkite,gitea,forgejo,woodpecker,teamcity,semaphore,devcontainer}
        .{gitlab-ci,travis,drone,woodpecker,cirrus,appveyor}.{yml,yaml} .devcontainer.json
        .{claude,codex,gemini,cursor,opencode,windsurf,continue,kiro,clinerules,cursorrules,windsurfrules}
        .{agents,vscode,zed,roo,qwen,junie,amazonq,tekton} .{aider.conf,overcommit}.yml .gitmodules
        .mcp.json opencode.{json,jsonc}`),
      wholeNames: words(`
        */**/.{husky,mcp.json} */**/.claude/{settings.json,settings.local.json,agents,commands,hooks,rules,skills}
        **/Jenkinsfile {azure-pipelines,bitbucket-pipelines,appveyor,cloudbuild,buildspec}.{yml,yaml}
        **/{CLAUDE,CLAUDE.local,AGENTS,AGENTS.override,GEMINI}.md {AGENT,QWEN,WARP,CRUSH}.md
        */**/.{codex,gemini,opencode,cursor,agents} */**/opencode.{json,jsonc} */**/.vscode/{tasks,settings,mcp}.json
        .{kilocode,trae,augment,amp,factory,openhands,claude-plugin,idea,roorules,roomodes,goosehints,rules,crush.json}
        .{cursor,gemini,aider}ignore .{huskyrc,lintstagedrc}{,.json,.yaml,.yml,.js,.cjs,.mjs} .simple-git-hooks.{json,js,cjs}
        .{azure-pipelines,gitlab-ci.d,builds,harness,drone.star,drone.jsonnet,gitpod.yml,replit}
        {bitrise.yml,codemagic.yaml,prek.toml,Jenkinsfile.*,*.code-workspace} .{exrc,nvim.lua,dir-locals.el}`),
      except: words(`
        .github/{ISSUE_TEMPLATE,PULL_REQUEST_TEMPLATE}/** .github/{pull_request_template,PULL_REQUEST_TEMPLATE}.md
        .{opencode,claude}/plans/*.md */**/.opencode/plans/*.md **/.git/index.lock .vscode/extensions.json`),
      inWorktrees: true,
      crowdsRoot: true,
    },
    $scratch: { patterns: words('/tmp/** /private/tmp/**') },
    '$agent-notes': {
      patterns: words(`
        ~/.claude/{plans,projects/*/memory}/** ~/.codex/memories/** ~/.gemini/tmp/*/{plans,*/plans,memory}/**
        ~/.local/share/opencode/plans/** .opencode/plans/*.md`),
    },
    '$agent-skills': {
      patterns: words(`
        ~/.{agents,claude,codex,gemini}/skills/** ~/.{claude,codex}/plugins/cache/** ~/.config/opencode/skill{,s}/**`),
    },
    '$agent-output': {
      patterns: words(`
        ~/.claude/projects/*/*/tool-results/** ~/.gemini/tmp/*/tool-outputs/** ~/.local/share/opencode/tool-output/**
        ~/AppData/Local/Temp/claude/** /{private/,}var/folders/*/*/T/claude*/**`),
    },
  }),
);
