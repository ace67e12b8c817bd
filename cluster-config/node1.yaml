# One of three nodes on this machine. docs/cluster.md explains every key.
#
#   settle node --config cluster-config/node1.yaml
format: 1
name: node1
listen: 127.0.0.1:7400 # and the next two ports
peers:
  - 127.0.0.1:7410
  - 127.0.0.1:7420
threads: 1
store: store/node1 # beside this file
monitor: 127.0.0.1:7403
