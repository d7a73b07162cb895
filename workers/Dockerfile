# Build from the repository's root: docker build -f workers/Dockerfile --target cpu .

FROM node:22-bookworm AS build
WORKDIR /source
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
# The image holds what the package does, with its dependencies as the lock file has them.
RUN mkdir /opt/kakari \
 && npm pack --pack-destination /tmp \
 && tar -xzf /tmp/kakari-*.tgz -C /opt/kakari --strip-components 1 \
 && cp package-lock.json /opt/kakari
WORKDIR /opt/kakari
RUN npm ci --omit=dev --omit=optional --ignore-scripts && chmod +x dist/src/cli/main.js

FROM node:22-bookworm-slim AS runtime

# TensorFlow 2.18.0, which `kakari build-binding` fetches, is built on CUDA 12.5.1 and cuDNN 9.
FROM nvidia/cuda:12.5.1-cudnn-runtime-ubuntu22.04 AS cuda
COPY --from=runtime /usr/local/bin/node /usr/local/bin/node
COPY --from=build /opt/kakari /opt/kakari
RUN ln -s /opt/kakari/dist/src/cli/main.js /usr/local/bin/kakari
ENV KAKARI_TENSORFLOW=/opt/tensorflow

# The compiler, npm and Node's headers stay in this stage.
FROM cuda AS binding
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends g++
COPY --from=build /usr/local/include/node /usr/local/include/node
COPY --from=build /usr/local/lib/node_modules/npm /usr/local/lib/node_modules/npm
RUN ln -s ../lib/node_modules/npm/bin/npm-cli.js /usr/local/bin/npm
RUN kakari build-binding --fetch gpu

FROM cuda AS gpu
COPY --from=binding /opt/tensorflow /opt/tensorflow
RUN install -d -o 1000 -g 1000 /store
USER 1000:1000
ENV KAKARI_STORE=/store
ENTRYPOINT ["kakari"]
CMD ["worker", "--backend", "cuda"]

FROM runtime AS cpu
COPY --from=build /opt/kakari /opt/kakari
RUN ln -s /opt/kakari/dist/src/cli/main.js /usr/local/bin/kakari && install -d -o 1000 -g 1000 /store
USER 1000:1000
ENV KAKARI_STORE=/store
ENTRYPOINT ["kakari"]
CMD ["worker"]
