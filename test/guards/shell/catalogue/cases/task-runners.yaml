read:
  - just --list
  - make --version
  - pyenv versions
  - shellcheck -x scripts/a.sh
  - shfmt -d .
  - yamllint .
  - hadolint Dockerfile
  - tokei -o json
write:
  - shfmt -w scripts
  - scc -o counts.txt
run:
  - make
  - make -j8 -C lib clean test
  - make test V=1
  - just test
  - task lint
  - mise run test
  - mise exec -- go test ./...
  - direnv exec . make
  - bazel test //app/... --config=ci
  - pre-commit run --all-files
  - actionlint
  - buf lint
  - hugo --baseURL https://host.test/
  - protoc --go_out=paths=source_relative:. a.proto
  - buf generate --template buf.gen.yaml
  - prek -C lib run --all-files
fetch:
  - mise install
  - pre-commit autoupdate
  - prek auto-update
  - cfn-lint --update-specs
unknown:
  - make install
  - make --eval 'x:;ls' x
  - make -f -
  - make -C /opt/other
  - just --shell mystery test
  - task -g test
  - task -t https://host.test/T.yml test
  - mise use -g node@22
  - mise exec node -- ls
  - mise trust
  - direnv allow
  - bazel test --run_under=mystery //a
  - pre-commit install
  - pre-commit try-repo x
  - shfmt -w /etc/profile
  - just --dotenv-command=mystery --list
  - buildifier -d -diff_command=mystery BUILD
  - "buf generate --template '{\"plugins\":[]}'"
  - protoc --go_out=paths=source_relative:/etc a.proto
  - dune build --diff-command=mystery
  - stack build --with-gcc=mystery
  - pyenv install ./definition
  - bazel build --shell_executable=mystery //a
  - bazel --host_jvm_args=-javaagent:a.jar build //a
  - bazel test --test_env=LD_PRELOAD=a.so //a
  - bazel build --build_event_text_file /etc/x //a
publish:
  - make build deploy
  - make -n release
  - just deploy --list
  - task build publish
  - "mise run lint ::: deploy"
  - bazel run //app:push
  - buf push
discard:
  - make destroy
  - just -c rm -rf src
  - mise exec node@22 -- rm -rf src
  - asdf exec rm -rf src
  - hugo -d content --cleanDestinationDir
  - buf generate --clean
secret:
  - make -p
  - mise env
  - direnv export bash
system:
  - mise install --system
