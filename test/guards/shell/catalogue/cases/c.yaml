read:
  - clang-format --dry-run src/a.c
  - pkg-config --cflags zlib
  - nm build/a.o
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
publish:
  - cmake -P cmake/deploy.cmake
  - cmake --build build --target all deploy
  - ctest -D Experimental
  - conan upload a
network:
  - valgrind --debuginfo-server=host.test:1500 ./app
