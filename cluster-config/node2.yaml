# One of three nodes on this machine. docs/cluster.md explains every key.
#
#   settle node --config cluster-config/node2.yaml
format: 1
name: node2
listen: 127.0.0.1:7410 # and the next two ports
peers:
  - 127.0.0.1:7400
  - 127.0.0.1:7420
threads: 1
store: store/node2 # beside this file
monitor: 127.0.0.1:7413
