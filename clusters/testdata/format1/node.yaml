format: 1
name: "bo.example-7500"
listen: "0.0.0.0:7500"
advertise: "bo.example"
peers:
  - "ada.example:7400"
secret_file: secret
tls:
  ca: ca.pem
  cert: cert.pem
  key: key.pem
