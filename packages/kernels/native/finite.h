// The function of finite.c, for module.c to export.
#pragma once
#include <node_api.h>

napi_value are_finite(napi_env env, napi_callback_info info);
