read:
  - psql --version
  - pg_isready -h localhost
  - psql -V
  - mysql -V
  - pg_restore -l a.dump
  - mysqladmin ping -h 127.0.0.1 --silent
  - redis-cli -p 6380 ping
  - sqlite3 -readonly app.db .schema
write:
  - sqlite3 app.db .tables
unknown:
  - psql
  - psql -c 'select 1'
  - psql -f a.sql
  - mysql -e 'select 1'
  - sqlite3 app.db
  - sqlite3 app.db '.shell ls'
  - sqlite3 -cmd '.shell ls' app.db .tables
  - redis-cli get a
  - mongosh --eval 1
  - pg_dump app
  - sqlite3 -vfs unix .tables
  - sqlite3 app.db .tables -Ax
  - sqlite3 -nonce a .tables
  - duckdb -f a.sql .tables
  - duckdb https://host.test/a.db .tables
  - redis-cli --pipe ping
  - redis-cli --lru-test 1 ping
  - mysqladmin --defaults-file=a.cnf ping
network:
  - psql -h db.test -c 'select 1'
  - mysqladmin -h db.test ping
  - redis-cli -h db.test ping
discard:
  - dropdb app
  - redis-cli -n 1 FLUSHALL
  - pg_restore --clean a.dump
  - mysqladmin drop app
  - sqlx database reset
  - mysqladmin ping dr app
  - mysqlimport --delete app a.txt
  - mysqldump --delete-master-logs app
  - mongoimport --drop a.json
  - goose redo
system:
  - mysqladmin ping shutdown
  - mysqladmin sh
  - redis-cli shutdown
secret:
  - redis-cli config get requirepass
  - mysql --print-defaults
  - my_print_defaults client
  - pgcli --list-dsn
