# Two ClickHouse servers as the cluster "main", an S3 store, and the example that uses them. No port is published.
# From the project's root: docker compose -f examples/cluster/compose.yaml run --rm example
name: quern-cluster

x-server: &server
  image: clickhouse/clickhouse-server:26.7
  environment:
    CLICKHOUSE_PASSWORD: example
  configs:
    - source: cluster
      target: /etc/clickhouse-server/config.d/cluster.xml
  ulimits:
    nofile: 262144
  healthcheck:
    test: ["CMD-SHELL", "wget --quiet --spider http://$$HOSTNAME:8123/ping"]
    interval: 2s
    retries: 60

services:
  first: *server
  second: *server

  # Each folder is a bucket.
  store:
    image: rclone/rclone:1
    command: serve s3 /buckets --addr :9000 --auth-key example,example-secret
    tmpfs: /buckets/lake

  # It runs beside the servers, since it must know the store by the same name as they do.
  example:
    image: denoland/deno
    working_dir: /quern
    volumes: ["../..:/quern"]
    command: run -A examples/cluster/clickhouse.ts
    environment:
      CLICKHOUSE_URL: http://first:8123
      CLICKHOUSE_PASSWORD: example
      CLICKHOUSE_CLUSTER: main
      AWS_ENDPOINT_URL: http://store:9000
      AWS_ACCESS_KEY_ID: example
      AWS_SECRET_ACCESS_KEY: example-secret
    depends_on:
      first: { condition: service_healthy }
      second: { condition: service_healthy }
      store: { condition: service_started }

configs:
  cluster:
    content: |
      <clickhouse>
        <remote_servers>
          <main>
            <secret>example</secret>
            <shard><replica><host>first</host><port>9000</port></replica></shard>
            <shard><replica><host>second</host><port>9000</port></replica></shard>
          </main>
        </remote_servers>
      </clickhouse>
