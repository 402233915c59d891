read:
  - elixir -v
  - mix --version
run:
  - mix test test/a_test.exs:12 --trace
  - MIX_ENV=test mix compile --warnings-as-errors
  - mix format --check-formatted
  - mix credo --strict
  - mix dialyzer --format short
  - mix phx.server
  - mix run priv/report.exs
  - mix release
  - rebar3 eunit
  - gleam format --check src
  - elixirc -o ebin lib/a.ex
fetch:
  - mix deps.get
  - mix hex.outdated
unknown:
  - iex -S mix
  - mix run -e 'IO.puts 1'
  - elixir -e 'IO.puts 1'
  - mix archive.install hex phx_new
  - mix do compile + cmd ls
  - elixirc -e 'IO.puts(1)' lib/a.ex
publish:
  - mix hex.publish
  - elixir -S mix hex.publish
  - mix deploy
  - gleam docs publish
discard:
  - mix ecto.drop -v
  - mix ecto.reset
  - mix cmd rm -rf src
secret:
  - mix hex.config
