import type { Given, ProgramDetails, Programs, Usage } from '../format.js';

const PROPERTIES = '-p -property -p: -P: -property: -Property: --property: -rp: -restoreProperty:'.split(' ');
const OUTPUTS = ['-p:OutputPath', '-p:OutDir', '-p:PublishDir'];
const PUBLISHING = /[;,]\s*(?:PublishProfile|DeployOnBuild|ContainerRegistry)/i;
/** These name a command, a source or more build logic, or an output folder in a form that is not judged as a path. */
const RISKY =
  /[;,]\s*(?:(?:Pre|Post)BuildEvent|RunCommand|CscTool|Restore\w*Sources|Custom(?:After|Before)|(?:OutputPath|OutDir|PublishDir)=)/i;

/** One option can set several of MSBuild's properties, whose names ignore case. */
function properties({ values }: Given): Usage | undefined {
  const list = `;${values(...PROPERTIES, ...OUTPUTS).join(';')}`;
  if (PUBLISHING.test(list)) return 'run publish';
  return RISKY.test(list) ? 'run unknown' : undefined;
}

/** `dotnet run` also takes a file of C#, or reads one from its input. */
function running(given: Given): Usage | undefined {
  return properties(given) ?? (/^-$|\.cs$/.test(given.operands[0] ?? '') ? '<program>' : undefined);
}

const BUILD: ProgramDetails = { does: 'run', refine: properties };

export const DOTNET: Programs = {
  dotnet: {
    // An assembly is run, and any other word is a tool that may do anything.
    does: 'unknown <text>...',
    bare: 'read',
    refine: ({ operands: [first] }) => (first?.endsWith('.dll') ? '<program>' : undefined),
    word_options: true,
    slash_options: true,
    options: {
      '-o -output -results-directory -artifacts-path -packages -diag -report': '<write>',
      '-s -source -add-source': '<remote>',
      '-c -configuration -f -framework -r -runtime -v -verbosity -filter -l -logger -n -name -collect': '<text>',
      '-project -startup-project': '<module>',
      '-configfile -settings': '<arg>',
      '-target -t:* -T:* -target:* -Target:* --target:*': '<target>',
      [PROPERTIES.map((name) => name.replace(':', ':*')).join(' ')]: '<text>',
      [OUTPUTS.map((name) => `${name}=*`).join(' ')]: '<write>',
      '-bl:* -binaryLogger:* -pp:* -preprocess:* -ts:* -targets:* -orc:*': '<write>',
      // A logger's settings can name its file.
      '-l=*/* -logger=*/*': '<arg>',
      // Every environment variable is a property too.
      '-getProperty -getProperty:* --getProperty:*': '<text> unknown',
    },
    commands: {
      // `dotnet publish` only fills a local folder.
      'build, clean, pack, publish, msbuild, format, vstest, csharpier, build-server': BUILD,
      test: { ...BUILD, options: { '-e -environment': '<setting>' } },
      run: {
        does: '<script>',
        bare: 'run',
        refine: running,
        options: { '-e -environment': '<setting>', '-p': '<arg>' },
      },
      watch: { bare: 'run', refine: properties, commands: { 'run, test, build': BUILD } },
      'restore, tool restore': { does: 'fetch', refine: properties },
      'add, package add': 'unknown',
      'add reference, reference add, remove, sln, solution': 'write',
      'list, package list, reference list': { does: 'run', options: { '-outdated -vulnerable -deprecated': 'fetch' } },
      'tool list, workload list, nuget list source, help': 'read <text>...',
      new: {
        does: 'write <text>...',
        options: { '-force -i -install': 'unknown' },
        commands: { 'install, uninstall, update': 'unknown' },
      },
      'nuget push, nuget delete': 'publish',
      'user-secrets list': 'secret',
      ef: {
        options: { '-connection': '<text> unknown', '-context': '<text>', '-p': '<arg>', '-no-build': '' },
        commands: {
          'migrations add, migrations list, migrations script, migrations remove, dbcontext list, dbcontext info': {
            does: 'run <text>...',
            options: { '-force': 'discard' },
          },
          // With a migration's name it may go back, which drops what later ones made.
          'database update': { does: 'discard <text>', bare: 'unknown' },
          'database drop': 'discard',
        },
      },
    },
  },
  nuget: { commands: { 'push, delete': 'publish' } },
};
