// Swift, Xcode and the other tools for mobile apps.
import type { Given, Programs, Usage } from '../format.js';
import { emptiedFolder } from './output-folders.js';

/** `dart run` takes a file, a declared package's program, or one that it downloads. */
function dartProgram({ operands: [first = ''] }: Given): Usage | undefined {
  if (/@|:\/\//.test(first)) return 'unknown <script>';
  return first.endsWith('.dart') ? '<program>' : undefined;
}

export const SWIFT: Programs = {
  swift: {
    does: 'unknown <text>...',
    bare: 'interactive',
    // `swift NAME` starts the program swift-NAME, which may do anything.
    refine: ({ operands: [first] }) => (first?.endsWith('.swift') ? '<program>' : undefined),
    options: {
      '-e': '<code>',
      '--package-path': '<folder>',
      '--scratch-path --build-path --cache-path --config-path --security-path --xunit-output': '<write>',
      '--default-registry-url': '<url>',
      '--netrc-file': '<read>',
      '-c --configuration --filter --skip --product --target -j --jobs': '<text>',
      '-Xswiftc -Xcc -Xcxx -Xlinker --toolset': '<arg>',
      '--disable-sandbox': 'unknown',
      '-v --verbose -q --quiet': '',
    },
    commands: {
      'build, test': 'run',
      run: { does: '<script>', bare: 'run', options: { '--repl --debugger': 'interactive' } },
      format: { does: 'run <read>...', options: { '-i --in-place': 'edits' } },
      'package resolve, package update': 'fetch <text>...',
      'package describe, package dump-package, package show-dependencies, package init': {
        does: 'run',
        options: { '-o --output-path': '<write>' },
      },
      'package clean, package reset': {
        does: 'run',
        options: { ...emptiedFolder('--scratch-path --build-path'), '--scratch-path=.build': '<write>' },
      },
      'package-registry publish': 'publish',
      repl: 'interactive',
    },
  },
  swiftc: { does: 'run', word_options: true, options: { '-o -emit-module-path': '<write>', '-sdk -target': '<text>' } },
  swiftlint: {
    does: 'run <read>...',
    options: {
      '--fix --autocorrect': 'edits',
      '--output --write-baseline': '<write>',
      '--working-directory': '<folder>',
    },
  },
  swiftformat: {
    does: 'write <write>...',
    options: { '--lint --dryrun': '=> run <read>...', '--config': '<read>', '--output --report --cache': '<write>' },
  },
  xcodebuild: {
    does: 'run <target>...',
    word_options: true,
    options: {
      '-scheme -target -configuration -destination -sdk -arch -testPlan -jobs -only-testing:* -skip-testing:*':
        '<text>',
      '-project -workspace -xcconfig': '<arg>',
      '-derivedDataPath -resultBundlePath -archivePath -exportPath -clonedSourcePackagesDirPath': '<write>',
      '-resultStreamPath -localizationPath -packageCachePath': '<write>',
      '-version -showsdks': '=> read',
      '-resolvePackageDependencies': 'fetch',
      // An export uploads when its options file says so.
      '-exportArchive -allowProvisioningUpdates -allowProvisioningDeviceRegistration': 'publish',
      '-runFirstLaunch -license -downloadPlatform -downloadAllPlatforms -importPlatform -downloadComponent': 'system',
    },
  },
  xcrun: {
    does: 'run <command>',
    word_options: true,
    options: { '-sdk -toolchain': '<text>', '-f -find -show-sdk-path -show-sdk-version': '=> read <text>' },
  },
  simctl: {
    commands: {
      list: 'read <text>...',
      'boot, shutdown, launch, terminate, install': 'run',
      'erase, delete': 'discard <text>...',
    },
  },
  'altool, notarytool': 'publish',
  xcodegen: { bare: 'run', commands: { generate: 'run' } },
  pod: {
    options: { '--project-directory': '<folder>', '--sources': '<url>' },
    commands: { 'install, update, outdated': 'fetch <text>...', 'lib lint': 'run', 'trunk, repo push': 'publish' },
  },
  // A lane's name seldom says that it uploads: `beta` is the usual one.
  fastlane: {
    does: 'unknown <target>...',
    commands: {
      'test, tests, lanes': 'run',
      // Several of its options go into a shell's command line, and others post the results.
      scan: {
        does: 'run',
        strict: true,
        options: { '-s --scheme -a --device': '<text>', '-w --workspace -p --project': '<arg>' },
      },
    },
  },
  'dart, flutter': {
    commands: {
      'analyze, test, build, compile, clean, fix, doctor, devices, gen-l10n': {
        does: 'run',
        options: { '-o --output': '<write>', '--apply': 'edits', '--android-licenses': 'system' },
      },
      run: { does: '<script>', bare: 'run', refine: dartProgram },
      format: { does: 'write <write>...', options: { '-o --output -l --line-length': '<text>' } },
      'pub get, pub upgrade, pub outdated, pub deps': {
        does: 'fetch <text>...',
        options: { '-C --directory': '<folder>' },
      },
      'pub publish': 'publish',
    },
  },
};
