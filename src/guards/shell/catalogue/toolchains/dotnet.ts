import type { Programs } from '../format.js';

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
      '-project -startup-project -configfile -settings': '<arg>',
      '-t:* -target:*': '<target>',
      '-p:* -property:*': '<text>',
      '-p:PublishProfile* -p:DeployOnBuild* -p:ContainerRegistry* -property:PublishProfile*': '<text> publish',
      '-p:PreBuildEvent* -p:PostBuildEvent* -p:RestoreSources* -p:CustomAfter* -p:CustomBefore*': '<text> unknown',
      '-bl:* -p:OutputPath=* -p:OutDir=* -p:PublishDir=*': '<write>',
    },
    commands: {
      // `dotnet publish` only fills a local folder.
      'build, clean, pack, publish, msbuild, format, vstest, csharpier, build-server': 'run',
      test: { does: 'run', options: { '-e -environment': '<setting>' } },
      run: { does: '<script>', bare: 'run' },
      watch: { bare: 'run', commands: { 'run, test, build': 'run' } },

      'restore, tool restore': 'fetch',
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
