// The functions of file-map.c, for module.c to export.
#pragma once
#include <node_api.h>

napi_value map_file(napi_env env, napi_callback_info info);
napi_value unmap_file(napi_env env, napi_callback_info info);
napi_value gather_rows(napi_env env, napi_callback_info info);
