read:
  - go version
  - go env GOMODCACHE
  - go list ./...
  - go doc fmt.Println
  - go mod graph
  - gofmt -l .
write:
  - gofmt -s -w .
  - go mod init example.com/app
run:
  - go build ./...
  - go build -o bin/app -ldflags '-s -w -X main.v=1' ./cmd/app
  - go test -race -count=1 -run 'TestA/b' ./...
  - go test -coverprofile=cover.out ./...
  - go vet ./...
  - go run ./cmd/app --verbose
  - go run .
  - go tool cover -func=cover.out
  - golangci-lint run --fix ./...
  - gotestsum -- -race ./...
  - go fmt ./...
  - golangci-lint fmt --diff
  - gotestsum --rerun-fails --packages ./...
  - templ generate
  - air -c .air.toml
  - goreleaser release --clean --snapshot
fetch:
  - go mod tidy
  - go mod download
  - go get -u ./...
unknown:
  - go get example.com/pkg
  - go run example.com/tool@latest
  - go list -m example.com/x@latest
  - go install ./cmd/app
  - go env -w GOFLAGS=-x
  - go build -o /usr/local/bin/app
  - go test --coverprofile /etc/x
  - go build -toolexec mystery
  - go build -ldflags=-extld=mystery
  - gofmt -w /etc/a.go
  - gotestsum -- -exec mystery
  - go clean -modcache
  - go tool test2json mystery
  - ginkgo --toolexec=mystery
  - templ generate --watch --cmd=mystery
  - mockgen -exec_only=mystery a B
  - air --build.cmd=mystery
  - ginkgo --after-run-hook=mystery
  - goreleaser build -f -
publish:
  - goreleaser release
  - goreleaser
  - go run ./cmd/deploy
  - goreleaser release --snapshot=false
  - gosec -ai-api-provider=gemini ./...
discard:
  - go test -exec 'rm -rf src' ./...
