# Adds the broker's TLS listener to docker-compose.yml. docs/operations.md has the steps.
services:
  mosquitto:
    ports:
      - 8883:8883
    volumes:
      - ./deploy/mosquitto-tls.conf:/mosquitto/mounted/2-tls.conf:ro
      - ./deploy/secrets/broker:/mosquitto/mounted/certs:ro
