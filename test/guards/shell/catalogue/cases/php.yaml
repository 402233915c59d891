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
  - php artisan route:list
  - php artisan make:model Order
  - php artisan stub:publish
  - php bin/console cache:clear --env=test
  - php bin/console c:c
  - php bin/console doctrine:schema:update --dump-sql
  - vendor/bin/rector --dry-run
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
  - php artisan mi:fr
  - php artisan tin
  - php bin/console d:d:d --force
  - php bin/console d:f:l -n
  - paratest --passthru-php=-dauto_prepend_file=x
  - pest --ai 'echo 1;'
  - phpstan analyse --pro
publish:
  - composer deploy
  - composer run-script release
  - psalm --shepherd
discard:
  - php artisan migrate:fresh -v
  - composer exec rm -rf src
  - php artisan schema:dump --prune
  - php bin/console doctrine:fixtures:load -n
  - php bin/console doctrine:schema:update --force
secret:
  - php -i
  - ./artisan config:show database
  - php bin/console debug:container --env-vars
  - php artisan env:encrypt
