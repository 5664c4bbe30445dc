// The function of whole-rows.c, for module.c to export.
#pragma once
#include <node_api.h>

napi_value add_whole_rows(napi_env env, napi_callback_info info);
