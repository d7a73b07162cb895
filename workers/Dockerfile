# Build from the repository's root: docker build -f workers/Dockerfile --target cpu .
# docs/operations.md explains the two targets and the build arguments.

ARG BUILD_IMAGE=node:22-bookworm
ARG NODE_IMAGE=node:22-bookworm-slim
# TensorFlow 2.18.0, which `kakari build-binding` fetches, is built on CUDA 12.5.1 and cuDNN 9.
ARG CUDA_IMAGE=nvidia/cuda:12.5.1-cudnn-runtime-ubuntu22.04

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# The image holds what the package does, with its dependencies as the lock file has them. Packing runs the build.
RUN mkdir /opt/kakari \
 && npm pack --loglevel=warn --pack-destination /tmp \
 && tar -xzf /tmp/kakari-*.tgz -C /opt/kakari --strip-components 1 \
 && cp package-lock.json /opt/kakari
WORKDIR /opt/kakari
RUN npm ci --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund && chmod +x dist/src/cli/main.js

FROM ${NODE_IMAGE} AS runtime

FROM ${CUDA_IMAGE} AS cuda
COPY --from=runtime /usr/local/bin/node /usr/local/bin/node
COPY --from=build /opt/kakari /opt/kakari
RUN ln -s /opt/kakari/dist/src/cli/main.js /usr/local/bin/kakari
ENV KAKARI_TENSORFLOW=/opt/tensorflow

# The compiler, npm and Node's headers stay in this stage.
FROM cuda AS binding
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends g++
COPY --from=runtime /usr/local/include/node /usr/local/include/node
COPY --from=runtime /usr/local/lib/node_modules/npm /usr/local/lib/node_modules/npm
RUN ln -s ../lib/node_modules/npm/bin/npm-cli.js /usr/local/bin/npm
# An archive of libtensorflow, by its path in the build's context. Without one, Google's is fetched.
ARG LIBTENSORFLOW
RUN --mount=type=bind,target=/context \
    if [ -z "$LIBTENSORFLOW" ]; then kakari build-binding --fetch gpu; \
    elif [ -f "/context/$LIBTENSORFLOW" ]; then kakari build-binding "/context/$LIBTENSORFLOW"; \
    else echo "LIBTENSORFLOW must name an archive in the build's context: $LIBTENSORFLOW" >&2; exit 1; fi

FROM cuda AS gpu
COPY --from=binding /opt/tensorflow /opt/tensorflow
# This base has no user 1000, who needs a home for downloads. It is where the other image has it.
RUN install -d -o 1000 -g 1000 /store /home/node
USER 1000:1000
ENV KAKARI_STORE=/store HOME=/home/node
ENTRYPOINT ["kakari"]
CMD ["worker", "--backend", "cuda"]

FROM runtime AS cpu
COPY --from=build /opt/kakari /opt/kakari
RUN ln -s /opt/kakari/dist/src/cli/main.js /usr/local/bin/kakari \
 && install -d -o 1000 -g 1000 /store /home/node
USER 1000:1000
ENV KAKARI_STORE=/store HOME=/home/node
ENTRYPOINT ["kakari"]
CMD ["worker"]
