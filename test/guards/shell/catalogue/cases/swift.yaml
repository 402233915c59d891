read:
  - swift --version
  - xcodebuild -version
run:
  - swift build -c release
  - swift test --filter OrderTests
  - swift run app
  - swift Scripts/report.swift
  - swiftlint --fix
  - xcodebuild test -scheme App -destination 'platform=iOS Simulator,name=iPhone 15'
  - xcrun simctl list
  - flutter test
  - swift build -Xswiftc -warnings-as-errors -Xcc -I/usr/include
  - swift package clean
  - fastlane scan --scheme App
  - dart run build_runner build
  - dart run bin/app.dart
fetch:
  - swift package resolve
  - pod install
  - flutter pub get
unknown:
  - swift
  - swift sdk install x
  - swift package plugin x
  - swift build --scratch-path /etc/x
  - xcodebuild install
  - fastlane beta
  - swift run --repl
  - swift build -Xlinker -o -Xlinker /etc/x
  - swiftlint --write-baseline /etc/x
  - swiftformat --lint . --report /etc/x
  - xcodebuild -exportLocalizations -localizationPath /etc/x
  - fastlane scan --xcargs '; mystery'
  - dart run /opt/other/a.dart
  - dart run tool@1.0.0
  - dart pub get -C /opt/other
publish:
  - xcodebuild -exportArchive
  - xcrun altool --upload-app
  - pod trunk push
  - dart pub publish
discard:
  - xcrun simctl erase all
  - swift package reset --scratch-path Sources
network:
  - swift package resolve --default-registry-url https://host.test
  - pod lib lint --sources=https://host.test/specs.git
system:
  - flutter doctor --android-licenses
