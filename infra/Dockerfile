FROM node:22-bookworm-slim AS build
# The compiler is for the native kernels. Without it the image still works, on WebAssembly.
RUN (apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev) \
  || echo "Building without a C compiler"
WORKDIR /app
COPY . .
# The `prepare` script would build a second time.
RUN npm ci --ignore-scripts && npm run build \
  && npm ci --ignore-scripts --omit=dev --workspaces=false

FROM node:22-bookworm-slim
ENV NODE_ENV=production
COPY --from=build /app/package.json /app/LICENSE /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
USER node
WORKDIR /data
ENTRYPOINT ["node", "/app/dist/cli.cjs"]
CMD ["worker"]
