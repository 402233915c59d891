read:
  - cargo --version
  - cargo -V
  - rustc -vV
  - rustup show
  - cargo install --list
  - rustfmt --check src/lib.rs
run:
  - cargo build --release
  - cargo +nightly fmt --all -- --check
  - cargo test -p core --features fuse -- --nocapture
  - cargo clippy --all-targets -- -D warnings
  - cargo nextest run
  - cargo run --bin app -- --port 80
  - cargo tree -i serde
  - rustup run stable cargo check
  - cargo clean
  - cargo clean --target wasm32-wasip1
  - cargo fmt -- src/lib.rs
  - cargo make test
  - wasm-pack build --target web -- --features a
fetch:
  - cargo fetch
  - cargo update -p serde
unknown:
  - cargo add serde
  - cargo install ripgrep
  - cargo login
  - cargo mystery
  - cargo test --config 'target.x.runner="y"'
  - cargo build --target-dir /etc/x
  - cargo new --bin /etc/x
  - rustc -C linker=mystery a.rs
  - rustup default nightly
  - cargo +/opt/other build
  - rustup run /opt/other cargo build
  - cargo make --cwd /opt/other test
  - cargo nextest run --debugger mystery
  - wasm-pack build -- --config a=b
publish:
  - cargo run --bin deploy
  - cargo publish
  - cargo +stable publish --dry-run
  - cargo yank --version 1.0.0
  - cargo xtask deploy --list
  - rustup run stable cargo publish
  - cargo make --task=deploy
discard:
  - cargo clean --target-dir src
