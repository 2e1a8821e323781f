#!/bin/sh
# A throw-away PostgreSQL server: start PORT SETTINGS, bench PORT [pgbench's options], stop PORT.
# It listens only on a socket in its own private folder.
set -eu
action=$1
export PGPORT="$2" PGHOST="/tmp/tune-postgres-$2" PGUSER=postgres PGDATABASE=postgres
shift 2
for folder in /usr/lib/postgresql/*/bin; do PATH="$PATH:$folder"; done # where Debian keeps its programs

as_owner() { # the server refuses to run as root
    if [ "$(id -u)" = 0 ]; then (cd / && runuser -u nobody -- "$@"); else "$@"; fi
}

case $action in
start)
    mkdir -m 700 "$PGHOST"
    if [ "$(id -u)" = 0 ]; then chown nobody "$PGHOST"; fi
    as_owner initdb --no-sync --auth trust --username postgres "$PGHOST/data"
    cat "$1" >>"$PGHOST/data/postgresql.conf"
    as_owner pg_ctl start --wait -D "$PGHOST/data" -o "-k $PGHOST -h ''"
    pgbench --initialize --scale 2 --quiet
    ;;
bench)
    pgbench --builtin simple-update "$@"
    ;;
stop)
    if [ -f "$PGHOST/data/postmaster.pid" ]; then as_owner pg_ctl stop --wait -D "$PGHOST/data" -m fast; fi
    rm -rf "$PGHOST"
    ;;
esac
