read:
  - clang-format --dry-run src/a.c
  - pkg-config --cflags zlib
  - nm build/a.o
  - c++filt _Z1fv
  - clang-format --style=file:.clang-format a.c
write:
  - clang-format -i src/a.c
run:
  - gcc -O2 -Wall -I/usr/include/x -DX=1 -o build/app src/a.c -lm
  - clang++ -std=c++20 -c a.cc
  - cmake -S . -B build -G Ninja -DCMAKE_BUILD_TYPE=Release
  - cmake --build build -j 4 --target all
  - ctest --test-dir build --output-on-failure -R unit
  - ninja -C build
  - meson setup build
  - valgrind --leak-check=full ./build/app
  - gcc a.c -Wl,-z,now,--as-needed,-rpath,lib -Wp,-D_FORTIFY_SOURCE=2 -Wa,--noexecstack
  - aclocal --install --diff
unknown:
  - gcc a.c -o /usr/bin/a
  - gcc a.c -o/usr/bin/a
  - gcc -wrapper mystery a.c
  - gcc -fplugin=x.so a.c
  - cmake --install build
  - cmake --build build --target install
  - cmake -E rm -rf src
  - ninja install
  - meson install
  - clang-format -i /etc/a.c
  - gdb app
  - nm @options a.o
  - clang-format @options
  - gcc a.c -Wl,-z,now,-o,/etc/x
  - gcc a.c -Wl,--output,/etc/x
  - gcc -c a.c -Wp,-MD,/etc/x
  - c++filt @notes
  - aclocal --diff=mystery
  - zig build --prefix-exe-dir /usr/bin
  - conan install . -c tools.system.package_manager:mode=install
  - clang-format --style=file:/etc/x a.c
publish:
  - cmake -P cmake/deploy.cmake
  - cmake --build build --target all deploy
  - ctest -D Experimental
  - conan upload a
network:
  - valgrind --debuginfo-server=host.test:1500 ./app
fetch:
  - conan install . --build=missing -s build_type=Release
