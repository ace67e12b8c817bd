# settle alone in an image. From the repository's root:
#
#   docker build -f cluster-config/Dockerfile -t settle .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /settle ./cmd/settle

FROM scratch
COPY --from=build /settle /usr/local/bin/settle
EXPOSE 7400 7401 7402 7402/udp
ENTRYPOINT ["/usr/local/bin/settle"]
CMD ["node", "--config", "/etc/settle/node.yaml"]
