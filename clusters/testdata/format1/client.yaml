format: 1
peers:
  - "ada.example:7400"
  - "bo.example:7500"
secret_file: secret
tls:
  ca: ca.pem
  cert: cert.pem
  key: key.pem
