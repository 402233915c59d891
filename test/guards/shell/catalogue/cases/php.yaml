read:
  - php -v
  - composer -V
run:
  - php -l src/A.php
  - php -d memory_limit=-1 vendor/bin/phpstan analyse
  - vendor/bin/phpunit --filter OrderTest
  - php artisan test
  - composer test
  - composer dump-autoload
  - vendor/bin/php-cs-fixer fix --dry-run
fetch:
  - composer install --no-interaction
unknown:
  - php -r 'echo 1;'
  - php -a
  - php -d auto_prepend_file=x a.php
  - composer require a/b
  - composer req a/b
  - composer global require a/b
  - composer config -l
  - phpunit --log-junit /etc/x
  - php artisan tinker
  - phpcs --config-set php_path mystery
publish:
  - composer deploy
  - composer run-script release
discard:
  - php artisan migrate:fresh -v
  - composer exec rm -rf src
secret:
  - php -i
  - ./artisan config:show database
