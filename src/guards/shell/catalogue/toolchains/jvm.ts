import type { Given, ProgramDetails, Programs } from '../format.js';
import { argumentFiles } from './argument-files.js';

const MAVEN_PUBLISHES = /^(site-)?deploy$|^(release|scm|nexus-staging|jreleaser):|:(deploy|push|publish)|^jib:build$/;
const MAVEN_DISCARDS = /^(flyway:(clean|undo)|liquibase:(dropAll|rollback))/;
const MAVEN_FETCHES = /^(versions:display-[\w-]+|dependency:(resolve|go-offline|sources|resolve-plugins))$/;
const MAVEN_RUNS = new RegExp(
  `^(${[
    '((pre|post)-)?(clean|site|integration-test)|validate|initialize|(test-)?compile|test|(prepare-)?package|verify|install',
    '(generate|process)-(test-)?(sources|resources|classes)',
    '(compiler|surefire|failsafe|resources|jar|javadoc|jacoco|spotless|checkstyle|pmd|spotbugs|enforcer|fmt):[\\w-]+',
    'dependency:(tree|list|analyze|build-classpath)|help:(effective-pom|active-profiles|describe)|versions:set',
    'spring-boot:(run|repackage)|quarkus:(dev|test|build)|exec:java',
  ].join('|')})(@[\\w-]+)?$`,
);

/** Maven downloads and runs any plugin that a goal names, so goals are listed rather than judged by their names. */
function mavenGoals({ operands }: Given): string {
  const effects = operands.map((goal) => {
    if (MAVEN_PUBLISHES.test(goal)) return 'publish';
    if (MAVEN_DISCARDS.test(goal)) return 'discard';
    if (goal === 'help:effective-settings' || goal === 'help:system') return 'secret';
    if (MAVEN_FETCHES.test(goal)) return 'fetch';
    return MAVEN_RUNS.test(goal) ? 'run' : 'unknown';
  });
  return `${[...new Set(['run', ...effects])].join(' ')} <text>...`;
}

const GRADLE_PUBLISHERS = [
  'publish',
  'deploy',
  'release',
  'uploadArchives',
  'artifactoryPublish',
  'bintrayUpload',
  'jib',
  'sonarqube',
];
/** In Android's task names, "Release" is a build variant. */
const GRADLE_ORDINARY =
  /^(clean|build|check|test|lint|installDist|spotless(Apply|Check)|(assemble|bundle|lint|test|compile)([A-Z][a-z]+)?(Release|Debug)(UnitTest|Kotlin)?)$/;

function gradleTasks({ operands }: Given): string | undefined {
  const tasks = operands.map((path) => path.slice(path.lastIndexOf(':') + 1));
  if (tasks.every((task) => GRADLE_ORDINARY.test(task))) return 'run <text>...';
  // Gradle takes any unambiguous abbreviation, such as `pub` or `uA`.
  const abbreviates = (task: string): boolean => {
    const words = task.split(/(?=[A-Z])/);
    return GRADLE_PUBLISHERS.some((name) => {
      const whole = name.split(/(?=[A-Z])/);
      return words.every((word, index) => whole[index]?.startsWith(word) ?? whole[0] === 'publish');
    });
  };
  if (tasks.some((task) => task.startsWith('prop') && 'properties'.startsWith(task))) return 'secret <target>...';
  return tasks.some(abbreviates) ? 'publish <target>...' : undefined;
}

/** sbt's commands that evaluate code, read commands from a file or a prompt, or remove its own installation. */
const SBT_EVALUATES =
  /(^|[;\s/.(~+])(eval|set|console\w*|(old)?shell|new|init|repl|alias|reboot)\b|(^|[;(])\s*<|^client$/;

const CLASS_PATH = { '-cp -classpath -class-path -module-path -sourcepath -processorpath': '<arg>' };
/** Options of the JVM that load an agent or run a command. */
const JVM_HOOKS = ['-javaagent:', '-agentpath:', '-agentlib:', '-XX:On'];
const COMPILER: ProgramDetails = {
  does: 'run',
  // With files, `-version` does not keep them from being compiled.
  refine: ({ has, operands }) => (has('-version') && operands.length === 0 ? 'read' : undefined),
  word_options: true,
  options: {
    ...CLASS_PATH,
    '-d -s -h -Xstdout': '<write>',
    '-version': '',
    '-e -expression': '<code>',
    [JVM_HOOKS.map((hook) => `-J${hook}*`).join(' ')]: '<text> unknown',
  },
};

export const JVM: Programs = {
  'mvn, mvnw, mvnd': {
    does: 'run <text>...',
    refine: mavenGoals,
    word_options: true,
    options: {
      '-f -file': '<module>',
      '-s -settings -gs -global-settings -t -toolchains': '<arg>',
      '-l -log-file': '<write>',
      '-pl -projects -P -activate-profiles -T -threads -rf -resume-from -b -builder -color -D*': '<text>',
      '-Doutput=* -DoutputFile=* -DoutputDirectory=* -Dmdep.outputFile=* -Dmaven.repo.local=*': '<write>',
      '-D -define -Dexec.executable=* -Djvm=* -Dmaven.ext.class.path=* -DremoteRepositories=*': '<text> unknown',
      '-Dmaven.compiler.executable=* -Dplugin=*': '<text> unknown',
      '-U -update-snapshots': 'fetch',
      '-v -version': '=> read',
      '-am -amd -B -e -fae -ff -fn -N -ntp -nsu -o -q -V -X': '',
    },
  },
  'gradle, gradlew': {
    does: 'run <target>...',
    refine: gradleTasks,
    project_targets: true,
    options: {
      '-p --project-dir': '<folder>',
      '-b --build-file -c --settings-file -I --init-script --include-build': '<module>',
      '-g --gradle-user-home --project-cache-dir': '<write>',
      '-x --exclude-task --tests --console --max-workers --warning-mode --configuration --dependency': '<text>',
      '--args --task -P --project-prop -D --system-prop --group --priority --update-locks': '<text>',
      [JVM_HOOKS.map((hook) => `-D=*${hook}* --system-prop=*${hook}*`).join(' ')]: '<text> unknown',
      '-D=org.gradle.java.home=* -D=gradle.user.home=*': '<arg>',
      '-D=scan -D=scan=* --develocity-url': '<text> publish',
      '--overwrite': 'discard',
      '--gradle-distribution-url': '<url> unknown',
      '-U --refresh-dependencies': 'fetch',
      '--scan --publishImage': 'publish',
    },
  },
  ant: {
    does: 'run <target>...',
    word_options: true,
    options: {
      '-f -file -buildfile -lib': '<module>',
      '-propertyfile': '<arg>',
      '-l -logfile': '<write>',
      '-D*': '<text>',
    },
  },
  'sbt, mill': {
    project_targets: true,
    does: 'run <target>...',
    bare: 'interactive',
    // One operand can hold several commands.
    refine: ({ operands }) => (operands.some((line) => SBT_EVALUATES.test(line)) ? 'unknown <target>...' : undefined),
    word_options: true,
    options: {
      '-mem -j -jobs': '<text>',
      '-sbt-dir -sbt-boot -ivy': '<write>',
      '-sbt-jar -sbt-version -java-home -addPluginSbtFile -jvm-debug': '<text> unknown',
      '-import': '<package>',
    },
  },
  lein: {
    does: '<script>',
    commands: {
      repl: 'interactive',
      deps: 'fetch',
      'do, update-in, with-profile, trampoline, new, exec, upgrade, downgrade': 'unknown <target>...',
    },
  },
  java: {
    does: '<program>',
    word_options: true,
    options: {
      '-cp -classpath -class-path -p -module-path': '<module>',
      '-version': '=> read',
      '-jar -m -module -ea -da -server -enable-preview': '',
      '-D* -Xm* -Xss* -XX:* -source -add-opens -add-exports -add-modules': '<text>',
      '-XX:OnError=* -XX:OnOutOfMemoryError=*': '<shell>',
      '-javaagent:* -agentpath:* -agentlib:*': '<module>',
    },
  },
  'javac, javadoc, scalac': COMPILER,
  kotlinc: { ...COMPILER, bare: 'interactive', options: { ...COMPILER.options, '-script': '<program>' } },
  javap: {
    does: 'read',
    // A class may be named by its URL.
    refine: ({ operands }) => (operands.some((name) => /(?:https?|ftp):/i.test(name)) ? 'unknown' : undefined),
    word_options: true,
    options: { ...CLASS_PATH, '-J*': '<text> unknown' },
  },
  jar: {
    does: 'unknown',
    refine: (given) => argumentFiles(given) ?? (given.has('-t', '--list') ? 'read' : undefined),
    strict: true,
    options: { '-t --list -v --verbose': '', '-f --file': '<read>' },
    commands: { 'tf, tvf': { does: 'read <read> <text>...', refine: argumentFiles } },
  },
  jshell: 'interactive',
  ktlint: {
    does: 'run',
    options: { '-F --format': 'edits' },
    refine: ({ operands }) => (operands.some((word) => word.startsWith('installGit')) ? 'unknown' : undefined),
  },
  detekt: { does: 'run', options: { '-ac --auto-correct': 'edits', '-i --input -c --config': '<arg>' } },
  scalafmt: { does: 'run <write>...', options: { '--test --stdout': '=> run <read>...', '-c --config': '<arg>' } },
  'google-java-format': { does: 'read <read>...', refine: argumentFiles, options: { '-i -r --replace': 'edits' } },
};
