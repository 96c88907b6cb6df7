# From this folder:
#   docker compose run --rm netres cluster certs --out /certs
#   docker compose up --detach --scale worker=4
#   docker compose run --rm netres interdict grid-6h --closures 3 --cluster head:7700 --tls /certs/node.pem
name: netres

x-netres: &netres
  build:
    context: ..
    dockerfile: docker/Dockerfile
  volumes:
    - certs:/certs
    - jobs:/jobs

services:
  head:
    <<: *netres
    command: ["node", "--listen", "head:7700", "--threads", "0", "--tls", "/certs/node.pem"]

  worker:
    <<: *netres
    command: ["node", "--join", "head:7700", "--threads", "1", "--wait", "60", "--tls", "/certs/node.pem"]
    depends_on: [head]
    restart: on-failure

  # Only for "docker compose run".
  netres:
    <<: *netres
    profiles: [client]

volumes:
  certs:
  jobs:
