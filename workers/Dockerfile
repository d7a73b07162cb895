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

# tfjs-node-gpu 4.22 needs CUDA 11.2 and cuDNN 8. With any other it finds no GPU.
FROM nvidia/cuda:11.2.2-cudnn8-runtime-ubuntu20.04 AS gpu
COPY --from=runtime /usr/local/bin /usr/local/bin
COPY --from=runtime /usr/local/lib/node_modules /usr/local/lib/node_modules
# The binding is compiled if no binary is published for this Node.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends g++ make python3 \
 && rm -rf /var/lib/apt/lists/*
# Node looks for packages in each folder above the one that asks.
WORKDIR /opt
RUN npm install --prefix /opt @tensorflow/tfjs-node-gpu@4.22
COPY --from=build /opt/kakari /opt/kakari
# The binding registers itself with its own tfjs-core, so Kakari must use that one too.
RUN rm -r kakari/node_modules/@tensorflow/tfjs-core \
 && ln -s /opt/kakari/dist/src/cli/main.js /usr/local/bin/kakari \
 && install -d -o 1000 -g 1000 /store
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
