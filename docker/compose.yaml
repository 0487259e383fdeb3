# Two servers behind HAProxy. It needs secrets/tokens and secrets/quell.pem; see docs/deployment.md.
name: quell

x-server: &server
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    # HAProxy ends TLS, and only it can reach the servers. They still check every call's token.
    QUELL_INSECURE: "true"
    QUELL_TOKEN_FILE: /run/secrets/tokens
  secrets: [tokens]
  networks: [inside]
  mem_limit: 4g
  stop_grace_period: 40s
  restart: unless-stopped

services:
  first: *server
  second: *server
  haproxy:
    image: haproxy:3.2
    environment:
      QUELL_LISTEN: ":50051"
      QUELL_PEM: /run/secrets/pem
      QUELL_FIRST: first:50051
      QUELL_FIRST_METRICS: "9464"
      QUELL_SECOND: second:50051
      QUELL_SECOND_METRICS: "9464"
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    secrets: [pem]
    networks: [inside, default]
    ports:
      - "50051:50051"
    depends_on:
      first: {condition: service_healthy}
      second: {condition: service_healthy}
    restart: unless-stopped

networks:
  inside:
    internal: true

secrets:
  tokens:
    file: secrets/tokens
  pem:
    file: secrets/quell.pem
