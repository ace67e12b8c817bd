# Three nodes with TLS and a store, which find each other by the name "nodes".
# They publish no port: the client runs in their network. docs/cluster.md has more.
#
#   docker compose -f cluster-config/compose.yaml up -d --build
#   docker compose -f cluster-config/compose.yaml run --rm client status --cluster /lab/client/client.yaml
name: settle

x-node: &node
  image: settle
  pull_policy: never
  command: [node, --config, /lab/nodes/node.yaml]
  depends_on:
    init: {condition: service_completed_successfully}
  networks:
    default: {aliases: [nodes]}
  restart: unless-stopped
  stop_grace_period: 15s
  read_only: true
  cap_drop: [ALL]

services:
  # It writes the secret, the certificates and the node file, unless they are there.
  init:
    image: settle
    pull_policy: never
    build: {context: .., dockerfile: cluster-config/Dockerfile}
    command: [cluster, init, --dns, --out, /lab, nodes]
    volumes: ["lab:/lab"]
  node1:
    <<: *node
    hostname: node1
    volumes: ["lab:/lab:ro", "store1:/lab/nodes/store"]
  node2:
    <<: *node
    hostname: node2
    volumes: ["lab:/lab:ro", "store2:/lab/nodes/store"]
  node3:
    <<: *node
    hostname: node3
    volumes: ["lab:/lab:ro", "store3:/lab/nodes/store"]
  # It sees the folder that you run it from.
  client:
    image: settle
    pull_policy: never
    profiles: [client]
    working_dir: /work
    volumes: ["lab:/lab:ro", "${PWD:-.}:/work"]

volumes:
  lab:
  store1:
  store2:
  store3:
