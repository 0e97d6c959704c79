# Mosquitto and the agent. docs/operations.md shows how to make the password files first.

# Docker would else keep every line of a log for ever.
x-logging: &logging
  driver: json-file
  options: {max-size: 10m, max-file: "3"}

services:
  mosquitto:
    image: eclipse-mosquitto:2.0.22
    restart: unless-stopped
    logging: *logging
    # Sets these passwords at each start, and keeps the users that were added by hand. Mosquitto
    # wants the ACL and a key to be its own and private, which mounted files are not, so it gets
    # copies.
    command:
      - sh
      - -ec
      - |
        file=/mosquitto/data/passwords
        touch $$file
        chown root:root $$file
        chmod 600 $$file
        for user in agent office; do
          mosquitto_passwd -b $$file $$user "$$(cat /run/secrets/$$user)"
        done
        cat /mosquitto/mounted/*.conf > /mosquitto/config/mosquitto.conf
        cp /mosquitto/mounted/mosquitto.acl /mosquitto/config/
        chmod 600 /mosquitto/config/mosquitto.acl
        mkdir -p /mosquitto/certs
        if [ -d /mosquitto/mounted/certs ]; then cp /mosquitto/mounted/certs/* /mosquitto/certs/; fi
        chown -R mosquitto:mosquitto /mosquitto/data /mosquitto/config /mosquitto/certs
        exec mosquitto -c /mosquitto/config/mosquitto.conf
    ports:
      - 127.0.0.1:1883:1883
      - 127.0.0.1:9001:9001
    secrets: [agent, office]
    volumes:
      - ./deploy/mosquitto.conf:/mosquitto/mounted/1-plain.conf:ro
      - ./deploy/mosquitto.acl:/mosquitto/mounted/mosquitto.acl:ro
      - broker:/mosquitto/data

  agent:
    build:
      context: .
      dockerfile: deploy/Dockerfile
    restart: unless-stopped
    logging: *logging
    depends_on: [mosquitto]
    environment:
      LOADTRIM_BROKER: mqtt://mosquitto:1883
      LOADTRIM_USERNAME: agent
      LOADTRIM_PASSWORD_FILE: /run/secrets/agent
    secrets: [agent]
    volumes:
      - state:/var/lib/loadtrim
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  # The page, with `--profile cab`. Its token is in deploy/secrets/cab-token.
  cab:
    profiles: [cab]
    build:
      context: .
      dockerfile: deploy/Dockerfile
    command: [cab]
    restart: unless-stopped
    logging: *logging
    depends_on: [mosquitto]
    environment:
      LOADTRIM_BROKER: mqtt://mosquitto:1883
      LOADTRIM_USERNAME: cab
      LOADTRIM_PASSWORD_FILE: /run/secrets/cab
      LOADTRIM_CAB_HOST: 0.0.0.0  # of the container; the port below is on loopback
      LOADTRIM_CAB_TOKEN_FILE: /run/secrets/cab-token
    ports:
      - 127.0.0.1:8080:8080
    secrets: [cab, cab-token]
    healthcheck:  # the image's own asks after an agent
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/login')"]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

secrets:
  agent:
    file: deploy/secrets/agent
  office:
    file: deploy/secrets/office
  cab:
    file: deploy/secrets/cab
  cab-token:
    file: deploy/secrets/cab-token

volumes:
  broker:
  state:
