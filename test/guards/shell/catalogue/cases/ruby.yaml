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
publish:
  - gem push a.gem -v
  - bundle exec rake build release
  - cap production deploy
discard:
  - rails db:drop -v
  - bundle exec rails db:schema:load
  - rake test db:reset
  - rails destroy model Order
  - jekyll build -d lib
secret:
  - bin/rails credentials:show
