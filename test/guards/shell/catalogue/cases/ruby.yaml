read:
  - ruby -v
  - bundle -v
  - gem list
run:
  - ruby -Itest test/a_test.rb
  - bundle exec rspec spec/a_spec.rb:12 -fd
  - bundle exec rake test
  - bin/rails test test/models
  - bin/rails routes
  - rails g model Order
  - rubocop -A
  - rake -T
  - jekyll build -d _site
  - rails server -e development -p 3000
  - rails test -e test -n test_total
  - rails routes -E -g orders
  - ruby -rjson tools/report.rb
fetch:
  - bundle
  - bundle install --jobs 4
unknown:
  - ruby -e 'puts 1'
  - irb
  - gem install rails -v 7
  - bundle add rails
  - rails console
  - rails runner 'User.count'
  - rake -e 'exit'
  - rspec -o /etc/x
  - rails about -e 'puts 1'
  - rails db:migrate:status --execute 'puts 1'
  - rails db:prepare
  - rake app:template
  - ruby -r /opt/other/a.rb a.rb
  - ruby -x/opt/other a.rb
  - bundle install --binstubs /usr/bin
publish:
  - gem push a.gem -v
  - bundle exec rake build release
  - cap production deploy
  - cucumber -o https://host.test/reports
discard:
  - rails db:drop -v
  - bundle exec rails db:schema:load
  - rake test db:reset
  - rails destroy model Order
  - jekyll build -d lib
  - rails about -g db:drop
  - erb_lint --cache --cache-dir app --clear-cache
secret:
  - bin/rails credentials:show
