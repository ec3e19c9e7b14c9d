from zhgen.targets import Target

TARGET = Target("typescript", lambda devices, context: {})
