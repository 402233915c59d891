// Compilers and build systems for C and C++.
import type { Programs } from '../format.js';
import { argumentFiles } from './argument-files.js';

export const C: Programs = {
  'cc, c++, gcc, g++, clang, clang++, gcc-1*, g++-1*, clang-1*, clang-2*, clang++-*, gfortran': {
    does: 'run',
    word_options: true,
    options: {
      '-o -o* -output -MF -MF* -MJ -dumpdir -aux-info': '<write>',
      '-include -imacros': '<read>',
      // Search paths are commonly outside the workspace, and nothing in them is shown.
      '-I -I* -L -L* -isystem -isysroot -D -D* -U* -l -l* -x -framework -arch -target -MT -MQ': '<text>',
      '-wrapper -B -B* -specs -fplugin -fpass-plugin -Xclang -Xlinker -ld-path': '<text> unknown',
      // The linker, the preprocessor and the assembler each take a list, which can name a file to write or a plugin.
      '-Wl,-o* -Wl,*,-o* -Wl,*--out* -Wl,*-Map* -Wl,*-plugin* -Wl,*-dependency-file*': '<text> unknown',
      '-Wp,*-M* -Wa,-o* -Wa,*,-o* -Wa,*-MD*': '<text> unknown',
      '-dumpversion -dumpmachine': '=> read',
    },
  },
  'clang-format, clang-format-*': {
    does: 'read <read>...',
    refine: argumentFiles,
    word_options: true,
    options: {
      '-i': 'edits',
      '-style -lines -assume-filename -fallback-style': '<text>',
      '-style=file:/* -style=file:..*': '<arg>',
      '-files': '<read> unknown',
    },
  },
  'clang-tidy, clang-tidy-*': {
    does: 'run <read>...',
    word_options: true,
    options: {
      '-fix -fix-errors -fix-notes': 'edits',
      '-export-fixes -store-check-profile': '<write>',
      '-checks -config -header-filter -warnings-as-errors': '<text>',
      '-p -config-file': '<arg>',
      '-load': '<text> unknown',
    },
  },
  cppcheck: {
    does: 'run',
    options: { '--output-file --cppcheck-build-dir --plist-output': '<write>', '--addon-python': '<text> unknown' },
  },
  cmake: {
    does: 'run',
    word_options: true,
    options: {
      '-B -B* -graphviz -trace-redirect -profiling-output -system-information': '<write>',
      '-S -S* -build': '<arg>',
      '-C -toolchain -DCMAKE_TOOLCHAIN_FILE=* -DCMAKE_PROJECT_INCLUDE=*': '<module>',
      '-P': '<program>',
      '-G -G* -A -T -D -D* -U -preset -config -install-prefix': '<text>',
      '-t -target': '<target>',
      '-install -open': '<arg> unknown',
      // Its own small shell: it copies, removes and runs.
      '-E': 'unknown',
    },
    // `--target` takes several names, and what follows `--` goes to the build tool.
    refine: ({ has }) => (has('-build') ? 'run <target>...' : undefined),
  },
  ctest: {
    does: 'run',
    word_options: true,
    options: {
      '-R -E -L -LE -C -tests-regex -exclude-regex -preset -timeout -repeat': '<text>',
      '-O -output-log -output-junit': '<write>',
      '-test-dir -S -SP -script': '<arg>',
      '-D -dashboard -extra-submit -T=Submit -T=submit -test-action=Submit': '<text> publish',
      '-T -test-action -M -test-model -test-command -build-makeprogram': '<text> unknown',
    },
  },
  ninja: {
    does: 'run <target>...',
    options: { '-C': '<folder>', '-f': '<arg>', '-j -k -l -d -w -t': '<text>', '-t=browse': '<text> unknown' },
  },
  meson: {
    options: { '-C': '<folder>', '-D --prefix --buildtype': '<text>' },
    commands: {
      'setup, configure': 'run <write> <arg>...',
      compile: 'run <target>...',
      'test, introspect': { does: 'run', options: { '--wrapper --gdb-path': '<shell>', '--gdb': 'interactive' } },
      'subprojects download': 'fetch <text>...',
    },
  },
  'autoreconf, autoconf, automake, gcov': 'run',
  aclocal: { does: 'run', options: { '--diff': '<shell?>' } },
  'pkg-config, pkgconf': { does: 'read <text>...', options: { '--log-file': '<write>' } },
  'nm, objdump, readelf, size, otool': {
    does: 'read <read>...',
    refine: argumentFiles,
    options: { '--plugin': '<text> unknown' },
  },
  valgrind: {
    does: 'run <command>',
    options: {
      '--log-file --xml-file --callgrind-out-file --massif-out-file': '<write>',
      '--log-socket --xml-socket --debuginfo-server': '<host>',
      '-q -v -s': '',
    },
  },
  'c++filt': { does: 'read <text>...', refine: argumentFiles },
  ldd: 'run <read>...',
  'gdb, lldb': 'interactive',
  zig: {
    commands: {
      build: {
        does: 'run <target>...',
        options: {
          '-p --prefix --prefix-lib-dir --prefix-exe-dir --prefix-include-dir --cache-dir --global-cache-dir':
            '<write>',
          '--build-file --build-runner --zig-lib-dir': '<arg>',
        },
      },
      'test, run': { does: 'run', options: { '--test-cmd': '<text> unknown' } },
      fmt: { does: 'write <write>...', options: { '--check': '=> read <read>...' } },
      'version, env': 'read',
    },
  },
  conan: {
    // A setting can name a program, or let recipes install the machine's packages.
    options: { '-c --conf --conf:* --core-conf': '<text> unknown' },
    commands: {
      install: {
        does: 'fetch',
        options: { '--requires --tool-requires': '<package>', '-of --output-folder': '<write>' },
      },
      build: 'run',
      upload: 'publish <text>...',
    },
  },
};
